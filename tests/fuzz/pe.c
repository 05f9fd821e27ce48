#include <stdlib.h>

#include "capture/pe_file.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t elf_size;
    unsigned long image_base;
    void *elf = pe_dwarf_as_elf(data, size, &elf_size, &image_base);
    if (elf && pe_kind_of(data, size) == PE_NONE)
        abort();
    free(elf);
    return 0;
}
