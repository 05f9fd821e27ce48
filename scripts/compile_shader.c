/* The Windows half of compile-shaders. Usage: OUTPUT SOURCE PROFILE for a shader, or OUTPUT alone
 * for a root signature. */
#define COBJMACROS
#include <d3d12.h>
#include <d3dcompiler.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* d3dkit/d3d12.h names these parameters. Graphics takes only the first. */
static HRESULT serialize_root_signature(bool graphics, ID3DBlob **code, ID3DBlob **errors)
{
    const D3D12_ROOT_PARAMETER parameters[] = {
        {.ParameterType = D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS,
         .Constants.Num32BitValues = 20,
         .ShaderVisibility =
             graphics ? D3D12_SHADER_VISIBILITY_VERTEX : D3D12_SHADER_VISIBILITY_ALL},
        {.ParameterType = D3D12_ROOT_PARAMETER_TYPE_UAV},
        {.ParameterType = D3D12_ROOT_PARAMETER_TYPE_SRV},
    };
    const D3D12_ROOT_SIGNATURE_DESC desc = {
        .NumParameters = graphics ? 1 : 3,
        .pParameters = parameters,
        .Flags = graphics ? D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT : 0,
    };
    return D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1, code, errors);
}

static HRESULT compile(const char *path, const char *profile, ID3DBlob **code, ID3DBlob **errors)
{
    WCHAR wide_path[MAX_PATH];
    MultiByteToWideChar(CP_UTF8, 0, path, -1, wide_path, MAX_PATH);
    return D3DCompileFromFile(wide_path, NULL, NULL, "main", profile, 0, 0, code, errors);
}

int main(int argc, char **argv)
{
    ID3DBlob *code = NULL, *errors = NULL;
    HRESULT result = argc == 4
                         ? compile(argv[2], argv[3], &code, &errors)
                         : serialize_root_signature(strstr(argv[1], "graphics"), &code, &errors);
    if (errors)
        fwrite(ID3D10Blob_GetBufferPointer(errors), 1, ID3D10Blob_GetBufferSize(errors), stderr);
    FILE *output = SUCCEEDED(result) ? fopen(argv[1], "wb") : NULL;
    if (!output) {
        fprintf(stderr, "cannot make %s\n", argv[1]);
        return 1;
    }
    fwrite(ID3D10Blob_GetBufferPointer(code), 1, ID3D10Blob_GetBufferSize(code), output);
    return fclose(output) != 0;
}
