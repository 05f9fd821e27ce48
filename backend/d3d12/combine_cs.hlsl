// The arithmetic on 64-bit values that copies cannot do. struct combine_job in batch.h is the C
// side of these constants. Offsets are in bytes.
cbuffer job : register(b0)
{
    uint count;
    uint offset; // of the values in the input, and of the results in the output
    uint addend; // the offset of values to add to them, if `adds`
    uint adds;
    uint clamps; // to 0 or 1
};

ByteAddressBuffer input : register(t0);
RWByteAddressBuffer output : register(u0);

[numthreads(64, 1, 1)]
void main(uint3 thread : SV_DispatchThreadID)
{
    if (thread.x < count) {
        uint at = thread.x * 8;
        uint low = input.Load(offset + at);
        uint high = input.Load(offset + at + 4);
        if (adds) {
            uint sum = low + input.Load(addend + at);
            high += input.Load(addend + at + 4) + (uint)(sum < low);
            low = sum;
        }
        if (clamps) {
            low = (uint)((low | high) != 0);
            high = 0;
        }
        output.Store(offset + at, low);
        output.Store(offset + at + 4, high);
    }
}
