/* Ways to D3D11CreateDevice that are taken before main. */
#include <string.h>

#include "base/memory.h"
#include "tests/programs/entry/engine11.h"

static ID3D11Device *made;

static void make_if_asked(const char *scenario)
{
    if (strstr(GetCommandLineA(), scenario))
        made = device_from(D3D11CreateDevice);
}

static void NTAPI on_tls_event(void *module, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH)
        make_if_asked("tls_callback");
}

__attribute__((section(".CRT$XLF"), used)) static const PIMAGE_TLS_CALLBACK callback = on_tls_event;

__attribute__((constructor)) static void initialise(void)
{
    make_if_asked("initialiser");
}

static void draw_with_made(void)
{
    EXPECT(made != NULL);
    draw_hidden(made, NULL);
}

static void imported(void)
{
    /* Copy protection checks the program's header. */
    const char *base = (char *)GetModuleHandleA(NULL);
    const IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
    EXPECT(headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress <
           headers->OptionalHeader.SizeOfImage);
    draw_hidden(device_from(D3D11CreateDevice), NULL);
}

static void dll_finds(void)
{
    draw_hidden(device_from(engine_function()), NULL);
}

static void dll_makes(void)
{
    made = engine_device();
    draw_with_made();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(imported),
        SCENARIO(dll_finds),
        SCENARIO(dll_makes),
        {"tls_callback", draw_with_made},
        {"initialiser", draw_with_made},
    };
    scenario_run(scenarios, COUNT_OF(scenarios), argc, argv);
    return 0;
}
