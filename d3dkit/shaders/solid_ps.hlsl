float4 main(float4 position : SV_Position, float4 shade : COLOR) : SV_Target
{
    return shade;
}
