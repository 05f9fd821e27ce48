#include "analyzer/launch/proton.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

#include "analyzer/launch/wine.h"
#include "base/elf/files.h"
#include "base/os.h"

#define OVERRIDES "WINEDLLOVERRIDES"
#define DEBIAN_DXGI "/usr/lib/dxvk/wine64/dxgi.dll.so"

static const char *const dlls[] = {"d3d12.dll", "d3d12core.dll", "dxgi.dll"};

const char *proton_folder(void)
{
    const char *folder = getenv(PROTON_VARIABLE);
    return folder && *folder ? folder : NULL;
}

/* vkd3d-proton works only with DXVK's DXGI, which its releases do not hold. */
static bool is_dxvks(const char *dll)
{
    return strcmp(dll, "dxgi.dll") == 0;
}

static char *path_of_dll(const char *folder, const char *dll)
{
    char *path = text_format("%s/%s", folder, dll);
    if (!is_dxvks(dll) || access(path, F_OK) == 0)
        return path;
    free(path);
    return mem_string(DEBIAN_DXGI);
}

static bool check_dll(const char *folder, const char *dll)
{
    char *path = path_of_dll(folder, dll);
    int error = access(path, R_OK) == 0 ? 0 : errno;
    bool usable = wine_kind_of_file(path) == PE_X86_64;
    if (error == ENOENT && is_dxvks(dll))
        os_complain(PROTON_VARIABLE ": vkd3d-proton needs DXVK's dxgi.dll: put it into %s, or apt "
                                    "install dxvk-wine64",
                    folder);
    else if (!usable)
        os_complain(PROTON_VARIABLE ": cannot use %s: %s; name the folder that has vkd3d-proton's "
                                    "64-bit DLLs, x64 in a release",
                    path, error ? strerror(error) : "it is not a 64-bit DLL");
    free(path);
    return usable;
}

bool proton_check(const char *folder)
{
    for (size_t i = 0; i < COUNT_OF(dlls); i++)
        if (!check_dll(folder, dlls[i]))
            return false;
    return true;
}

static bool link_into(const char *folder, const char *name, const char *file)
{
    char *target = realpath(file, NULL), *link = text_format("%s/%s", folder, name);
    bool linked = target && symlink(target, link) == 0;
    if (!linked)
        os_complain("cannot link %s to %s: %s", link, file, strerror(errno));
    free(link);
    free(target);
    return linked;
}

static void set_variables(struct proton_stage *stage)
{
    stage->earlier_overrides = os_variable(OVERRIDES);
    char *overrides = text_format("%s;d3d12,d3d12core,dxgi=n",
                                  stage->earlier_overrides ? stage->earlier_overrides : "");
    setenv(OVERRIDES, overrides, 1);
    free(overrides);
    /* They would leave a cache and a log in the working folder. */
    setenv("VKD3D_SHADER_CACHE_PATH", "0", 0);
    setenv("DXVK_LOG_PATH", "none", 0);
}

bool proton_stage(struct proton_stage *stage, const char *folder, const char *program)
{
    const char *temporary = getenv("TMPDIR"), *name = text_file_name(program);
    set_variables(stage);
    char *made =
        path_absolute(temporary && *temporary ? temporary : "/tmp", "predscope-proton-XXXXXX");
    if (!mkdtemp(made)) {
        os_complain("cannot make %s: %s", made, strerror(errno));
        free(made);
        return false;
    }
    stage->folder = made;
    stage->program = text_format("%s/%s", made, name);
    bool linked = link_into(made, name, program);
    for (size_t i = 0; i < COUNT_OF(dlls) && linked; i++) {
        char *path = path_of_dll(folder, dlls[i]);
        linked = link_into(made, dlls[i], path);
        free(path);
    }
    return linked;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *where)
{
    return remove(path);
}

void proton_unstage(struct proton_stage *stage)
{
    if (stage->folder)
        nftw(stage->folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
    if (stage->earlier_overrides)
        setenv(OVERRIDES, stage->earlier_overrides, 1);
    else
        unsetenv(OVERRIDES);
    free(stage->earlier_overrides);
    free(stage->program);
    free(stage->folder);
}
