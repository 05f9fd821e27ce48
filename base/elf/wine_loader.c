#include "base/elf/wine_loader.h"

#include <elf.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/text.h"

bool wine_loader_may_be(const char *path)
{
    return text_starts_with(text_file_name(path), "wine");
}

bool wine_loader_is_preloader(const char *path)
{
    return wine_loader_may_be(path) && text_ends_with(path, "-preloader");
}

/* A loader is a few pages that look this function up in ntdll.so. */
static bool names_entry_point(int file)
{
    enum {
        SEARCHED_SIZE = 64 << 10
    };
    static const char name[] = "__wine_main";
    char block[1024];
    for (off_t at = 0; at < SEARCHED_SIZE; at += sizeof(block) - sizeof(name)) {
        ssize_t size = pread(file, block, sizeof(block), at);
        if (size <= 0)
            break;
        if (memmem(block, (size_t)size, name, sizeof(name)))
            return true;
    }
    return false;
}

int wine_loader_bits(const char *path)
{
    int file = wine_loader_may_be(path) ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    if (file < 0)
        return 0;
    unsigned char head[EI_NIDENT];
    bool is_loader = pread(file, head, sizeof(head), 0) == sizeof(head) &&
                     memcmp(head, ELFMAG, SELFMAG) == 0 && names_entry_point(file);
    close(file);
    return !is_loader ? 0 : head[EI_CLASS] == ELFCLASS32 ? 32 : 64;
}
