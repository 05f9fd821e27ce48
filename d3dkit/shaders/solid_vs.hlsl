// Places a vertex, and shades the object's colour by the vertex's w.
cbuffer constants : register(b0)
{
    row_major float4x4 transform;
    float4 colour;
};

void main(float4 vertex : POSITION, out float4 position : SV_Position, out float4 shade : COLOR)
{
    position = mul(transform, float4(vertex.xyz, 1));
    shade = float4(colour.rgb * vertex.w, colour.a);
}
