/* Gets between a Linux program and its runtime, whether it links the entry points or finds them
 * with dlsym. The same name can have either calling convention, so each export is a few
 * instructions that keep every argument register while C code decides where the call goes. */
#include <dlfcn.h>
#include <link.h>
#include <stdatomic.h>

#include "base/os.h"
#include "layer/elf/system_v.h"
#include "layer/elf/vkd3d.h"
#include "layer/platform.h"

/* Absent from a build without Direct3D 10 and 11's headers. */
#pragma weak d3d11_entry_points

DECLARE_SYSTEM_V(d3d12_entry_points);

/* exports.map lets these through, and nothing else but dlsym and exec.c's functions. */
#define EXPORT_TABLE(X) \
    X(vkd3d_create_instance, RUNTIME_VKD3D) \
    X(vkd3d_create_device, RUNTIME_VKD3D) \
    X(vkd3d_acquire_vk_queue, RUNTIME_VKD3D) \
    X(D3D12CreateDevice, RUNTIME_VKD3D) \
    X(D3D12CreateDeviceVKD3D, RUNTIME_VKD3D) \
    X(D3D12GetDebugInterface, RUNTIME_VKD3D) \
    X(D3D12GetInterface, RUNTIME_VKD3D) \
    X(D3D11CreateDevice, RUNTIME_DXVK) \
    X(D3D11CreateDeviceAndSwapChain, RUNTIME_DXVK) \
    X(D3D10CoreCreateDevice, RUNTIME_DXVK)

enum runtime {
    RUNTIME_VKD3D,
    RUNTIME_DXVK
};

struct export
{
    const char *name;
    enum runtime runtime;
    void *_Atomic destination; /* of linked calls, once known */
};

#define X(name, runtime) \
    __attribute__((used)) static struct export export_##name = {#name, runtime, NULL};
EXPORT_TABLE(X)
#undef X

// clang-format off
#define X(name, runtime) \
    __asm__(".pushsection .text\n.globl " #name "\n.type " #name ", @function\n" #name ":\n" \
            "lea export_" #name "(%rip), %rax\njmp route_call\n.popsection");
EXPORT_TABLE(X)
#undef X

/* Microsoft's convention also has the callee keep rsi, rdi and xmm6 to xmm15, so route_export is
 * declared with it. */
__asm__(".pushsection .text\n"
        "route_call:\n"
        ".cfi_startproc\n"
        "push %rcx\npush %rdx\npush %r8\npush %r9\n"
        "sub $40, %rsp\n"
        ".cfi_adjust_cfa_offset 72\n"
        "mov %rax, %rcx\n"
        "call route_export\n"
        "add $40, %rsp\n"
        "pop %r9\npop %r8\npop %rdx\npop %rcx\n"
        ".cfi_adjust_cfa_offset -72\n"
        "jmp *%rax\n"
        ".cfi_endproc\n"
        ".popsection");

/* dlsym's answer depends on who calls it, so the real one is reached by a jump. */
__asm__(".pushsection .text\n"
        ".globl dlsym\n.type dlsym, @function\n"
        "dlsym:\n"
        ".cfi_startproc\n"
        "push %rdi\npush %rsi\npush %rsi\n"
        ".cfi_adjust_cfa_offset 24\n"
        "call route_dlsym\n"
        "pop %rsi\npop %rsi\npop %rdi\n"
        ".cfi_adjust_cfa_offset -24\n"
        "test %rdx, %rdx\n"
        "jz 1f\n"
        "jmp *%rdx\n"
        "1: ret\n"
        ".cfi_endproc\n"
        ".popsection");
// clang-format on

/* A sanitizer calls dlsym while it starts, before instrumented code can run. */
#define UNINSTRUMENTED __attribute__((no_sanitize("address", "thread", "undefined")))

typedef void *(*dlsym_function)(void *handle, const char *name);

UNINSTRUMENTED static dlsym_function real_dlsym(void)
{
    static dlsym_function found;
    dlsym_function function = __atomic_load_n(&found, __ATOMIC_RELAXED);
    if (!function) {
        function = (dlsym_function)dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.2.5");
        __atomic_store_n(&found, function, __ATOMIC_RELAXED);
    }
    return function;
}

static bool is_ours(const void *address)
{
    Dl_info theirs, ours;
    return dladdr(address, &theirs) && dladdr((void *)is_ours, &ours) &&
           theirs.dli_fbase == ours.dli_fbase;
}

static void *symbol_in(const char *library, const char *name, const char *version)
{
    void *handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    if (!handle)
        return NULL;
    void *symbol = version ? dlvsym(handle, name, version) : real_dlsym()(handle, name);
    dlclose(handle);
    return symbol && !is_ours(symbol) ? symbol : NULL;
}

struct libraries {
    char **items;
    size_t count, capacity;
};

static int note_library(struct dl_phdr_info *info, size_t size, void *libraries)
{
    *ARRAY_ADD((struct libraries *)libraries) = mem_string(info->dlpi_name);
    return 0;
}

/* RTLD_NEXT does not see a runtime that came in with a plug-in, under RTLD_LOCAL. */
static void *find_real(const char *name)
{
    void *real = real_dlsym()(RTLD_NEXT, name);
    if (real)
        return real;
    struct libraries libraries = {0};
    dl_iterate_phdr(note_library, &libraries);
    ARRAY_EACH(library, &libraries) {
        if (!real && **library)
            real = symbol_in(*library, name, NULL);
        free(*library);
    }
    free(libraries.items);
    return real;
}

/* The loader also knows a library by its DT_SONAME, so these hold whatever the files are called. */
static bool is_in_proton_core(const char *name, const void *real)
{
    return real == symbol_in("libvkd3d-proton-d3d12core.so", name, NULL);
}

static bool is_in_proton(const char *name, const void *real)
{
    return real == symbol_in("libvkd3d-proton-d3d12.so", name, NULL) ||
           is_in_proton_core(name, real);
}

/* For any runtime but vkd3d-proton. */
static bool is_supported(const struct export *export, void *real)
{
    Dl_info info;
    if (!dladdr(real, &info))
        return false;
    if (export->runtime == RUNTIME_DXVK)
        return strstr(text_file_name(info.dli_fname), "dxvk");
    return symbol_in(info.dli_fname, "vkd3d_instance_from_device", "VKD3D_1_0");
}

void *platform_real_entry(const struct entry_point *entry)
{
    return entry->real;
}

static struct entry_point *entry_point_in(struct entry_point *list, const char *name)
{
    for (struct entry_point *entry = list; entry && entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

static struct entry_point *entry_point_named(const char *name)
{
    struct entry_point *lists[] = {native_d3d12_entry_points, d3d12_entry_points,
                                   d3d11_entry_points};
    struct entry_point *entry = NULL;
    for (size_t i = 0; i < COUNT_OF(lists) && !entry; i++)
        entry = entry_point_in(lists[i], name);
    return entry;
}

/* Gives our hook in front of `real`, or `real` itself if we cannot stand in for it. */
static void *interpose(const struct export *export, void *real)
{
    bool is_proton = is_in_proton(export->name, real);
    struct entry_point *entry = is_proton
                                    ? entry_point_in(system_v_d3d12_entry_points, export->name)
                                    : entry_point_named(export->name);
    void *earlier = NULL;
    const char *obstacle = NULL;
    if (!entry)
        obstacle = "was left out of this build of predscope";
    else if (!is_proton && !is_supported(export, real))
        obstacle = "has a calling convention that predscope does not know";
    else if (!atomic_compare_exchange_strong(&entry->real, &earlier, real) && earlier != real)
        obstacle = "is a second runtime in one process";
    platform_pin(real);
    dlerror();
    if (obstacle)
        entry_point_warn_unsupported(export->name, real, obstacle);
    return obstacle ? real : entry->hook;
}

/* Stands in when a program tests a weak symbol, and so calls us with no runtime behind. */
__attribute__((ms_abi)) static int32_t no_runtime(void)
{
    return (int32_t)0x80004005; /* E_FAIL */
}

__attribute__((used, ms_abi)) static void *route_export(struct export *export)
{
    if (!export->destination) {
        void *real = find_real(export->name);
        if (!real)
            return (void *)no_runtime;
        export->destination = interpose(export, real);
    }
    return export->destination;
}

__attribute__((noinline)) static const struct export *export_named(const char *name)
{
#define X(name, runtime) &export_##name,
    static const struct export *const exports[] = {EXPORT_TABLE(X)};
#undef X
    for (size_t i = 0; i < COUNT_OF(exports); i++)
        if (strcmp(name, exports[i]->name) == 0)
            return exports[i];
    return NULL;
}

/* Comes back in rax and rdx. */
struct dlsym_route {
    void *result;
    dlsym_function jump_to; /* if not NULL, it gives the result instead */
};

__attribute__((used)) UNINSTRUMENTED static struct dlsym_route route_dlsym(void *handle,
                                                                           const char *name)
{
    bool may_be_ours =
        handle != RTLD_NEXT && (name[0] == 'D' || (name[0] == 'v' && name[1] == 'k'));
    const struct export *export = may_be_ours ? export_named(name) : NULL;
    if (!export)
        return (struct dlsym_route){NULL, real_dlsym()};
    void *real = real_dlsym()(handle, name);
    /* This is how vkd3d-proton reaches its own core, and not the call that the program makes. */
    if (real && handle != RTLD_DEFAULT && is_in_proton_core(name, real))
        return (struct dlsym_route){NULL, real_dlsym()};
    /* A program that probes for a runtime must not find one where there is only us. */
    if (real && is_ours(real))
        real = find_real(name);
    return (struct dlsym_route){real ? interpose(export, real) : NULL, NULL};
}
