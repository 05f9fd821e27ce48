/* wanderer FOLDER LIBRARY [ARG...]: loads a library, changes its folder, and runs the library's
 * main. */
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    void *library = argc > 2 ? dlopen(argv[2], RTLD_NOW) : NULL;
    if (!library || chdir(argv[1]) != 0)
        return EXIT_FAILURE;
    int (*run)(int, char **) = (int (*)(int, char **))dlsym(library, "main");
    return run(argc - 2, argv + 2);
}
