/* A Windows program that imports no Direct3D, for testing how it is started. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "conformance/trials11.h"
#include "tests/programs/scenario.h"

#include <shellapi.h>

/* Prints its arguments and a line of its input, and exits with 42. */
static void echo(void)
{
    int count;
    WCHAR **words = CommandLineToArgvW(GetCommandLineW(), &count);
    char text[256] = "";
    for (int i = 2; i < count; i++) {
        WideCharToMultiByte(CP_UTF8, 0, words[i], -1, text, sizeof(text), NULL, NULL);
        printf("[%s]\n", text);
    }
    fputs(fgets(text, sizeof(text), stdin) ? text : "", stderr);
    exit(42);
}

static void loads_late(void)
{
    struct rig11 rig;
    ID3D11Device *device = NULL;
    Sleep((DWORD)scenario_number(0, 0));
    __typeof__(&D3D11CreateDevice) create =
        (void *)GetProcAddress(LoadLibraryA("d3d11.dll"), "D3D11CreateDevice");
    EXPECT(create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device,
                  NULL, NULL) == S_OK);
    rig11_init(&rig, device);
    EXPECT(trial11(&rig, COMMAND_Draw,
                   (struct predicate11){trial11_issue(&rig, false, 0), FALSE}) == TRACE_ABSENT);
    puts("drawn");
    fflush(stdout);
    Sleep((DWORD)scenario_number(1, 0));
    rig11_free(&rig);
}

/* Like a game's launcher, it does not wait for the game. */
static void launches(void)
{
    WCHAR path[MAX_PATH], line[] = L"guest loads_late 500";
    PROCESS_INFORMATION child;
    GetModuleFileNameW(NULL, path, MAX_PATH);
    EXPECT(CreateProcessW(path, line, NULL, NULL, TRUE, 0, NULL, NULL,
                          &(STARTUPINFOW){sizeof(STARTUPINFOW)}, &child));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(echo), SCENARIO(loads_late),
                                                SCENARIO(launches)};
    scenario_run(scenarios, 3, argc, argv);
    return 0;
}
