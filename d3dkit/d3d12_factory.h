/* What D3D12GetInterface hands out, which Debian 12's headers lack. The names are ours, so that
 * they cannot clash with a newer header's. */
#pragma once

#include "d3dkit/d3d12.h"

static const GUID DEBUG_CLASS = {
    0xf2352aeb, 0xdd84, 0x49fe, {0xb9, 0x7b, 0xa9, 0xdc, 0xfd, 0xcc, 0x1b, 0x4f}};
static const GUID DEVICE_FACTORY_CLASS = {
    0x114863bf, 0xc386, 0x4aee, {0xb3, 0x9d, 0x8f, 0x0b, 0xbb, 0x06, 0x29, 0x55}};
static const GUID SDK_CONFIGURATION_CLASS = {
    0x7cda6aca, 0xa03e, 0x49c8, {0x94, 0x58, 0x03, 0x34, 0xd2, 0x0e, 0x07, 0xce}};

static const IID DEVICE_FACTORY_IID = {
    0x61f307d3, 0xd34e, 0x4e7c, {0x83, 0x74, 0x3b, 0xa4, 0xde, 0x23, 0xcc, 0xcb}};
static const IID SDK_CONFIGURATION1_IID = {
    0x8aaf9303, 0xad25, 0x48b9, {0x9a, 0x57, 0xd9, 0xc3, 0x7e, 0x00, 0x9d, 0x9f}};

typedef HRESULT WINAPI get_interface_function(const GUID *class_id, REFIID iid, void **object);

/* ID3D12DeviceFactory. */
typedef struct {
    IUnknownVtbl unknown;
    void *InitializeFromGlobalState, *ApplyToGlobalState, *SetFlags, *GetFlags;
    HRESULT(STDMETHODCALLTYPE *GetConfigurationInterface)
    (void *self, const GUID *class_id, REFIID iid, void **object);
    void *EnableExperimentalFeatures;
    HRESULT(STDMETHODCALLTYPE *CreateDevice)
    (void *self, IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid, void **device);
} DeviceFactoryVtbl;

typedef struct {
    const DeviceFactoryVtbl *lpVtbl;
} DeviceFactory;

/* ID3D12SDKConfiguration1. */
typedef struct {
    IUnknownVtbl unknown;
    void *SetSDKVersion;
    HRESULT(STDMETHODCALLTYPE *CreateDeviceFactory)
    (void *self, UINT version, const char *path, REFIID iid, void **factory);
    void *FreeUnusedSDKs;
} SdkConfigurationVtbl;

typedef struct {
    const SdkConfigurationVtbl *lpVtbl;
} SdkConfiguration;
