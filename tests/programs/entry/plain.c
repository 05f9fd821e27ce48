/* A GUI program that expects of its process what Wine gives one that it starts itself. */
#include <windows.h>

#include "base/memory.h"
#include "tests/programs/scenario.h"

static void allocates_console(void)
{
    EXPECT(AllocConsole());
}

static void is_shown(void)
{
    STARTUPINFOA startup;
    GetStartupInfoA(&startup);
    EXPECT(startup.wShowWindow == SW_SHOWNORMAL);
}

static void removes_folder(void)
{
    char folder[MAX_PATH];
    GetCurrentDirectoryA(sizeof(folder), folder);
    EXPECT(SetCurrentDirectoryA("..") && RemoveDirectoryA(folder));
}

static void finds_owner(void)
{
    HMODULE library = LoadLibraryA("d3d11.dll"), owner = NULL;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       (void *)GetProcAddress(library, "D3D11CreateDevice"), &owner);
    EXPECT(owner == library);
}

static void terminates(void)
{
    TerminateProcess(OpenProcess(PROCESS_TERMINATE, FALSE, GetCurrentProcessId()), 0);
}

static void ends_last_thread(void)
{
    ExitThread(0);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(allocates_console), SCENARIO(is_shown),   SCENARIO(removes_folder),
        SCENARIO(finds_owner),       SCENARIO(terminates), SCENARIO(ends_last_thread),
    };
    scenario_run(scenarios, COUNT_OF(scenarios), argc, argv);
    return 0;
}
