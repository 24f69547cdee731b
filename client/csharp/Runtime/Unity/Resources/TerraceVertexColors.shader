// Vertex colours under a fixed sun. It needs no lights, and so suits any render pipeline.
Shader "Terrace/Vertex Colors"
{
    SubShader
    {
        Tags { "RenderType" = "Opaque" }
        Pass
        {
            CGPROGRAM
            #pragma vertex Light
            #pragma fragment Paint
            #include "UnityCG.cginc"

            struct Lit
            {
                float4 position : SV_POSITION;
                float4 color : COLOR;
            };

            Lit Light(appdata_full vertex)
            {
                Lit lit;
                float sun = saturate(dot(UnityObjectToWorldNormal(vertex.normal), float3(0.36, 0.69, 0.62)));
                lit.position = UnityObjectToClipPos(vertex.vertex);
                lit.color = float4(vertex.color.rgb * (0.45 + 0.8 * sun), 1);
                return lit;
            }

            float4 Paint(Lit lit) : SV_Target { return lit.color; }
            ENDCG
        }
    }
}
