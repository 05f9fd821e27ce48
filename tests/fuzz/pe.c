#include <stdlib.h>
#include <string.h>

#include "capture/pe_file.h"
#include "tests/fuzz/target.h"

static void check_stand_in(const struct pdb_reference *reference)
{
    size_t size;
    struct pdb_reference again;
    void *image = pe_stand_in(reference, reference->path, &size);
    if (!pe_pdb_reference(image, size, &again) || again.age != reference->age ||
        strcmp(again.path, reference->path) != 0)
        abort();
    free(again.path);
    free(image);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t elf_size;
    unsigned long image_base;
    void *elf = pe_dwarf_as_elf(data, size, &elf_size, &image_base);
    if (elf && pe_kind_of(data, size) == PE_NONE)
        abort();
    free(elf);

    uint32_t crc;
    free(pe_debug_link(data, size, &crc));
    pe_is_part_of_wine(data, size);

    struct pdb_reference reference;
    if (pe_pdb_reference(data, size, &reference)) {
        check_stand_in(&reference);
        free(reference.path);
    }
    return 0;
}
