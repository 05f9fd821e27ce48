/* A stand-in for an overlay or a capture tool: it hooks methods in the ways that they do, and calls
 * on to whatever was there. It ends the program if a call comes back into it again and again. */
#pragma once

#include "tests/programs/start11.h"

enum overlaid {
    OF_DEVICE,
    OF_DEVICE10,
    OF_DXGI,
    OF_CONTEXT,
    OF_DEFERRED,
    OF_QUERY,
    OF_QUERY10,
    OF_BUFFER,
    OF_FACTORY,
    OF_CHAIN
};

/* X(kind of object, interface, method, arguments after the first). */
// clang-format off
#define UNKNOWN_DETOURS(X, kind) \
    X(kind, IUnknown, QueryInterface, 2) X(kind, IUnknown, AddRef, 0) X(kind, IUnknown, Release, 0)
#define CONTEXT_DETOURS(X, kind) \
    UNKNOWN_DETOURS(X, kind) \
    X(kind, ID3D11DeviceContext, Draw, 2) X(kind, ID3D11DeviceContext, Begin, 1) \
    X(kind, ID3D11DeviceContext, End, 1) X(kind, ID3D11DeviceContext, GetData, 4) \
    X(kind, ID3D11DeviceContext, SetPredication, 2) X(kind, ID3D11DeviceContext, Flush, 0) \
    X(kind, ID3D11DeviceContext, Map, 5) X(kind, ID3D11DeviceContext, IASetInputLayout, 1) \
    X(kind, ID3D11DeviceContext, FinishCommandList, 2) \
    X(kind, ID3D11DeviceContext, ExecuteCommandList, 2)
#define DETOURS(X) \
    UNKNOWN_DETOURS(X, DEVICE) X(DEVICE, ID3D11Device, CreateQuery, 2) \
    X(DEVICE, ID3D11Device, CreatePredicate, 2) X(DEVICE, ID3D11Device, CreateDeferredContext, 2) \
    UNKNOWN_DETOURS(X, DEVICE10) X(DEVICE10, ID3D10Device, Draw, 2) \
    X(DEVICE10, ID3D10Device, SetPredication, 2) \
    UNKNOWN_DETOURS(X, DXGI) CONTEXT_DETOURS(X, CONTEXT) CONTEXT_DETOURS(X, DEFERRED) \
    UNKNOWN_DETOURS(X, QUERY) UNKNOWN_DETOURS(X, BUFFER) \
    UNKNOWN_DETOURS(X, QUERY10) X(QUERY10, ID3D10Query, Begin, 0) X(QUERY10, ID3D10Query, End, 0) \
    UNKNOWN_DETOURS(X, FACTORY) X(FACTORY, IDXGIFactory, CreateSwapChain, 3) \
    X(FACTORY, IDXGIFactory2, CreateSwapChainForHwnd, 6) \
    X(FACTORY, IDXGIFactory2, CreateSwapChainForComposition, 4) \
    UNKNOWN_DETOURS(X, CHAIN) X(CHAIN, IDXGISwapChain, Present, 2) \
    X(CHAIN, IDXGISwapChain1, Present1, 3)
// clang-format on

enum detour {
#define X(kind, interface, method, count) kind##_##method,
    DETOURS(X)
#undef X
    DETOUR_COUNT
};

extern _Atomic unsigned overlay_calls[DETOUR_COUNT];

/* If set, it sees each call first, and gives true once it has answered in the runtime's place. */
extern bool (*overlay_answers)(enum detour detour, void **arguments, HRESULT *result);

/* Whether each deferred context and swap chain gets a copy of its vtable as it is made. */
extern bool overlay_copies_new_objects;

/* Changes the slots of the object's vtable, or of a copy that only this object gets. */
void overlay_patch(enum overlaid kind, void *object);
void overlay_copy(enum overlaid kind, void *object);

/* Puts back the slots that overlay_patch found, whoever has changed them since. */
void overlay_unpatch(enum overlaid kind, void *object);

/* Patches the runtime's vtables before the layer has seen a device. */
void overlay_come_first(void);
