#include "capture/pe_file.h"

#include <elf.h>

#include "base/text.h"

/* Offsets and sizes from the PE format. */
enum {
    DOS_NEW_HEADER = 0x3c,
    NT_MACHINE = 4,
    NT_SECTION_COUNT = 6,
    NT_SYMBOL_TABLE = 12,
    NT_SYMBOL_COUNT = 16,
    NT_OPTIONAL_SIZE = 20,
    NT_OPTIONAL = 24,
    NT_IMAGE_BASE_64 = NT_OPTIONAL + 24,
    NT_IMAGE_BASE_32 = NT_OPTIONAL + 28,
    SECTION_VIRTUAL_SIZE = 8,
    SECTION_RAW_SIZE = 16,
    SECTION_RAW_AT = 20,
    SECTION_SIZE = 40,
    SYMBOL_SIZE = 18,
    MACHINE_I386 = 0x14c,
    MACHINE_AMD64 = 0x8664,
};

enum {
    MAX_SECTION_NAME = 32,
    MAX_DEBUG_SECTIONS = 32
};

struct bytes {
    const char *data;
    size_t size;
};

static bool holds(struct bytes file, uint64_t at, uint64_t size)
{
    return at <= file.size && size <= file.size - at;
}

/* What lies past the end reads as zero. */
static uint64_t field(struct bytes file, uint64_t at, size_t size)
{
    uint64_t value = 0;
    if (holds(file, at, size))
        memcpy(&value, file.data + at, size);
    return value;
}

enum pe_kind pe_kind_of(const void *data, size_t size)
{
    struct bytes file = {data, size};
    uint64_t header = field(file, DOS_NEW_HEADER, 4);
    if (field(file, 0, 2) != ('M' | 'Z' << 8) || field(file, header, 4) != ('P' | 'E' << 8))
        return PE_NONE;
    uint64_t machine = field(file, header + NT_MACHINE, 2);
    return machine == MACHINE_AMD64  ? PE_X86_64
           : machine == MACHINE_I386 ? PE_32_BIT
                                     : PE_OTHER_MACHINE;
}

/* A name longer than 8 bytes, as every DWARF section's is, is "/" and an offset into the strings
 * that follow the symbol table. */
static char *long_name(struct bytes file, uint64_t header, uint64_t section)
{
    char name[9] = {0};
    memcpy(name, file.data + section, 8);
    uint64_t at = field(file, header + NT_SYMBOL_TABLE, 4) +
                  field(file, header + NT_SYMBOL_COUNT, 4) * SYMBOL_SIZE +
                  strtoul(name + 1, NULL, 10);
    if (name[0] != '/' || at >= file.size)
        return NULL;
    return text_from_units(file.data + at, 1, min_u64(file.size - at, MAX_SECTION_NAME));
}

struct elf_builder {
    struct text image, names;
    ARRAY(Elf64_Shdr) sections;
};

static void add_section(struct elf_builder *elf, const char *name, const void *data, size_t size)
{
    *ARRAY_ADD(&elf->sections) = (Elf64_Shdr){
        .sh_name = (Elf64_Word)elf->names.count,
        .sh_type = SHT_PROGBITS,
        .sh_offset = elf->image.count,
        .sh_size = size,
        .sh_addralign = 1,
    };
    text_add_bytes(&elf->names, name, strlen(name) + 1);
    text_add_bytes(&elf->image, data, size);
}

static void finish_image(struct elf_builder *elf)
{
    add_section(elf, "", elf->names.items, 0);
    text_add_bytes(&elf->image, elf->names.items, elf->names.count);
    ARRAY_LAST(&elf->sections)->sh_type = SHT_STRTAB;
    ARRAY_LAST(&elf->sections)->sh_size = elf->names.count;
    elf->sections.items[0] = (Elf64_Shdr){0};
    ARRAY_GROW(&elf->image, -elf->image.count % 8);

    Elf64_Ehdr header = {
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        .e_type = ET_EXEC,
        .e_machine = EM_X86_64,
        .e_version = EV_CURRENT,
        .e_shoff = elf->image.count,
        .e_ehsize = sizeof(Elf64_Ehdr),
        .e_shentsize = sizeof(Elf64_Shdr),
        .e_shnum = (Elf64_Half)elf->sections.count,
        .e_shstrndx = (Elf64_Half)(elf->sections.count - 1),
    };
    text_add_bytes(&elf->image, elf->sections.items, elf->sections.count * sizeof(Elf64_Shdr));
    memcpy(elf->image.items, &header, sizeof(header));
}

static void copy_debug_sections(struct elf_builder *elf, struct bytes file, uint64_t header)
{
    uint64_t section = header + NT_OPTIONAL + field(file, header + NT_OPTIONAL_SIZE, 2);
    for (uint64_t left = field(file, header + NT_SECTION_COUNT, 2);
         left && holds(file, section, SECTION_SIZE) && elf->sections.count < MAX_DEBUG_SECTIONS;
         left--, section += SECTION_SIZE) {
        char *name = long_name(file, header, section);
        uint64_t at = field(file, section + SECTION_RAW_AT, 4);
        uint64_t size = min_u64(field(file, section + SECTION_RAW_SIZE, 4),
                                field(file, section + SECTION_VIRTUAL_SIZE, 4));
        /* Sections that overlap could otherwise add up to many times the file. */
        bool fits = holds(file, at, size) && elf->image.count + size <= file.size;
        if (name && text_starts_with(name, ".debug_") && fits)
            add_section(elf, name, file.data + at, size);
        free(name);
    }
}

void *pe_dwarf_as_elf(const void *data, size_t size, size_t *elf_size, unsigned long *image_base)
{
    enum pe_kind kind = pe_kind_of(data, size);
    if (kind != PE_X86_64 && kind != PE_32_BIT)
        return NULL;
    struct bytes file = {data, size};
    uint64_t header = field(file, DOS_NEW_HEADER, 4);
    struct elf_builder elf = {0};
    ARRAY_GROW(&elf.image, sizeof(Elf64_Ehdr));
    add_section(&elf, "", NULL, 0);
    copy_debug_sections(&elf, file, header);

    if (elf.sections.count > 1) {
        finish_image(&elf);
    } else {
        free(elf.image.items);
        elf.image.items = NULL;
    }
    free(elf.names.items);
    free(elf.sections.items);
    *elf_size = elf.image.count;
    *image_base = kind == PE_32_BIT ? field(file, header + NT_IMAGE_BASE_32, 4)
                                    : field(file, header + NT_IMAGE_BASE_64, 8);
    return elf.image.items;
}
