#include "analyzer/launch/display.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"

static bool accepts(long number, bool abstract)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int length = snprintf(address.sun_path + abstract, sizeof(address.sun_path) - 1,
                          "/tmp/.X11-unix/X%ld", number);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool connected = connect(probe, (struct sockaddr *)&address,
                             (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length + 1)) == 0;
    close(probe);
    return connected;
}

bool display_works(void)
{
    const char *display = getenv("DISPLAY"), *wayland = getenv("WAYLAND_DISPLAY");
    if (!display || !*display)
        return wayland && *wayland;
    /* One on another host is taken on trust. */
    long number = strtol(display + 1, NULL, 10);
    return *display != ':' || accepts(number, true) || accepts(number, false);
}

bool display_start_virtual(void)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    if (fork() == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(ends[1], STDOUT_FILENO);
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        execlp("Xvfb", "Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0",
               "800x600x24", NULL);
        _exit(EXIT_FAILURE);
    }
    close(ends[1]);
    /* It writes its number and a newline once it is ready. */
    char display[16] = ":";
    size_t length = 1;
    while (length < sizeof(display) - 1 && read(ends[0], &display[length], 1) == 1 &&
           display[length] != '\n')
        length++;
    display[length] = '\0';
    close(ends[0]);
    return length > 1 && setenv("DISPLAY", display, 1) == 0;
}
