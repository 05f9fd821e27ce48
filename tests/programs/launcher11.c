/* A Windows game and its launcher in one, for testing the ways in which a game gets started. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/programs/start11.h"

#include <shellapi.h>

/* Not every way of starting it hands on its output or its status, so it leaves a file. */
static void draws(void)
{
    ID3D11Predicate *predicate = new_predicate("wall", 0);
    issue(predicate, false);
    SET(predicate, FALSE);
    /* the hidden draw */
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    const char *game = getenv("GAME");
    FILE *seen = fopen("seen", "ab");
    fprintf(seen, "%s %d %s %s\n", stage_is_green() ? "green" : "black", (int)sizeof(void *) * 8,
            game ? game : "-", getenv("PREDSCOPE_OUTPUT") ? "variables" : "-");
    fclose(seen);
}

/* Ends with no word to the layer, and with a message that the writer has to print. */
static void errs_and_dies(void)
{
    draws();
    ID3D11Predicate *open = new_predicate("open", 0);
    BEGIN(open);
    SET(open, FALSE);
    TerminateProcess(GetCurrentProcess(), 9);
}

/* The scenarios below take a command line, and end with its status if they wait for it. */
static void create(const char *environment, bool waits)
{
    PROCESS_INFORMATION child;
    DWORD status = 0;
    EXPECT(CreateProcessA(NULL, (char *)scenario_word(0), NULL, NULL, TRUE, 0, (void *)environment,
                          NULL, &(STARTUPINFOA){sizeof(STARTUPINFOA)}, &child));
    if (waits) {
        WaitForSingleObject(child.hProcess, INFINITE);
        GetExitCodeProcess(child.hProcess, &status);
    }
    exit((int)status);
}

static void waits_for(void)
{
    create(NULL, true);
}

static void leaves(void)
{
    create(NULL, false);
}

static void gives_environment(void)
{
    create("GAME=own\0SystemRoot=C:\\windows\0", true);
}

static void opens(void)
{
    EXPECT((INT_PTR)ShellExecuteA(NULL, "open", scenario_word(0), scenario_word(1), NULL, SW_SHOW) >
           32);
}

static BOOL WINAPI tell_of_interrupt(DWORD type)
{
    puts("interrupted");
    fflush(stdout);
    return TRUE;
}

static void idles(void)
{
    SetConsoleCtrlHandler(tell_of_interrupt, TRUE);
    puts("ready");
    fflush(stdout);
    getchar();
}

int main(int argc, char **argv)
{
    static const struct scenario game[] = {SCENARIO(draws), SCENARIO(errs_and_dies)};
    static const struct scenario launcher[] = {SCENARIO(waits_for), SCENARIO(leaves),
                                               SCENARIO(gives_environment), SCENARIO(opens),
                                               SCENARIO(idles)};
    const char *folder = getenv("MOVE_TO");
    if (folder)
        SetCurrentDirectoryA(folder);
    /* With a file's name after it, the game first waits for that file. */
    bool is_game =
        argc > 1 && (strcmp(argv[1], "draws") == 0 || strcmp(argv[1], "errs_and_dies") == 0);
    while (is_game && argc > 2 && GetFileAttributesA(argv[2]) == INVALID_FILE_ATTRIBUTES)
        Sleep(10);
    if (is_game)
        return main11(game, 2, argc, argv, 0);
    scenario_run(launcher, 5, argc, argv);
    return 0;
}
