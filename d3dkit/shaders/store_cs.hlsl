// Stores one word, so that a dispatch leaves a trace.
cbuffer constants : register(b0)
{
    uint offset;
    uint value;
};

RWByteAddressBuffer target : register(u0);

[numthreads(1, 1, 1)]
void main()
{
    target.Store(offset, value);
}
