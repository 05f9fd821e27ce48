#include "analyzer/launch/display.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"

/* Gives a socket, or -1. */
static int connect_to(long number)
{
    for (int abstract = 1; abstract >= 0; abstract--) {
        struct sockaddr_un address = {.sun_family = AF_UNIX};
        int length = snprintf(address.sun_path + abstract, sizeof(address.sun_path) - 1,
                              "/tmp/.X11-unix/X%ld", number);
        int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (connect(server, (struct sockaddr *)&address,
                    (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length + 1)) == 0)
            return server;
        close(server);
    }
    return -1;
}

bool display_works(void)
{
    const char *display = getenv("DISPLAY"), *wayland = getenv("WAYLAND_DISPLAY");
    if (!display || !*display)
        return wayland && *wayland;
    /* One on another host is taken on trust. */
    if (*display != ':')
        return true;
    int server = connect_to(strtol(display + 1, NULL, 10));
    return server >= 0 && close(server) == 0;
}

/* The server ends with its last client. We are one until we exit, and Wine's desktop is one for a
 * moment longer, which would complain on the user's terminal if the server went first. */
static bool stay_connected(long number)
{
    static const char greeting[12] = {'l', 0, 11}; /* little-endian X11, no authorisation */
    int server = connect_to(number);
    char accepted = 0;
    return write(server, greeting, sizeof(greeting)) == sizeof(greeting) &&
           read(server, &accepted, 1) == 1 && accepted == 1;
}

bool display_start_virtual(void)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    pid_t server = fork();
    if (server == 0) {
        dup2(ends[1], STDOUT_FILENO);
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        execlp("Xvfb", "Xvfb", "-displayfd", "1", "-terminate", "-nolisten", "tcp", "-screen", "0",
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
    if (length > 1 && stay_connected(strtol(display + 1, NULL, 10)))
        return setenv("DISPLAY", display, 1) == 0;
    if (server > 0)
        kill(server, SIGTERM);
    return false;
}
