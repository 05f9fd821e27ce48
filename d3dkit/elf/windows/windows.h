/* Just enough of Windows for MinGW's Direct3D 10 and 11 headers to compile on Linux, as DXVK Native
 * has them: the System V calling convention, and a 4-byte WCHAR. The build adds empty stand-ins for
 * the COM and shader headers that they include. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef int32_t BOOL, WINBOOL, INT, LONG, HRESULT;
typedef uint32_t UINT, ULONG, DWORD, UINT32;
typedef uint16_t USHORT, WORD, UINT16;
typedef uint8_t BYTE, UINT8, UCHAR;
typedef int64_t LONGLONG, INT64, LARGE_INTEGER;
typedef uint64_t ULONGLONG, UINT64;
typedef size_t SIZE_T;
typedef float FLOAT;
typedef wchar_t WCHAR;
typedef char *LPSTR;
typedef const char *LPCSTR;
typedef const WCHAR *LPCWSTR;
typedef const void *LPCVOID;
typedef void *LPVOID, *HANDLE, *HMODULE, *HWND, *HMONITOR, *HDC;
typedef struct security_attributes SECURITY_ATTRIBUTES;

typedef struct {
    uint32_t Data1;
    uint16_t Data2, Data3;
    uint8_t Data4[8];
} GUID, IID;

typedef const GUID *REFIID, *REFGUID;

typedef struct {
    DWORD LowPart;
    LONG HighPart;
} LUID;

typedef struct {
    LONG left, top, right, bottom;
} RECT;

typedef struct {
    LONG x, y;
} POINT;

typedef struct {
    LONG cx, cy;
} SIZE;

#define TRUE 1
#define FALSE 0
#define S_OK ((HRESULT)0)
#define S_FALSE ((HRESULT)1)
#define E_NOINTERFACE ((HRESULT)0x80004002)
#define E_FAIL ((HRESULT)0x80004005)
#define E_INVALIDARG ((HRESULT)0x80070057)
#define DXGI_ERROR_INVALID_CALL ((HRESULT)0x887a0001)
#define DXGI_ERROR_WAS_STILL_DRAWING ((HRESULT)0x887a000a)
#define SUCCEEDED(result) ((HRESULT)(result) >= 0)
#define FAILED(result) ((HRESULT)(result) < 0)

#define IsEqualGUID(a, b) (memcmp(a, b, sizeof(GUID)) == 0)
#define DEFINE_GUID(name, a, b, c, ...) \
    __attribute__((unused)) static const GUID name = {a, b, c, {__VA_ARGS__}}

#define WINAPI
#define STDMETHODCALLTYPE
#define interface struct
#define BEGIN_INTERFACE
#define END_INTERFACE
#define CONST_VTBL const
#define DEFINE_ENUM_FLAG_OPERATORS(type)
// NOLINTBEGIN(bugprone-reserved-identifier): the headers' names
#define __MSABI_LONG(number) number
#define __stdcall
#define __C89_NAMELESS
#define __C89_NAMELESSUNIONNAME
#define __C89_NAMELESSSTRUCTNAME
// NOLINTEND(bugprone-reserved-identifier)

typedef struct IUnknown IUnknown;

typedef struct {
    HRESULT (*QueryInterface)(IUnknown *self, REFIID iid, void **object);
    ULONG (*AddRef)(IUnknown *self);
    ULONG (*Release)(IUnknown *self);
} IUnknownVtbl;

struct IUnknown {
    const IUnknownVtbl *lpVtbl;
};

#define IUnknown_QueryInterface(self, iid, object) (self)->lpVtbl->QueryInterface(self, iid, object)
#define IUnknown_AddRef(self) (self)->lpVtbl->AddRef(self)
#define IUnknown_Release(self) (self)->lpVtbl->Release(self)
