#include "capture/pe_file.h"

#include <elf.h>
#include <limits.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/text.h"

/* Offsets and sizes from the PE format. */
enum {
    DOS_NEW_HEADER = 0x3c,
    DOS_SIZE = 0x40,
    NT_MACHINE = 4,
    NT_SECTION_COUNT = 6,
    NT_SYMBOL_TABLE = 12,
    NT_SYMBOL_COUNT = 16,
    NT_OPTIONAL_SIZE = 20,
    NT_OPTIONAL = 24,
    NT_IMAGE_BASE_64 = NT_OPTIONAL + 24,
    NT_IMAGE_BASE_32 = NT_OPTIONAL + 28,
    NT_DIRECTORIES_64 = NT_OPTIONAL + 112,
    NT_DIRECTORIES_32 = NT_OPTIONAL + 96,
    OPTIONAL_MAGIC_64 = 0x20b,
    DIRECTORY_COUNT = 16,
    DIRECTORY_SIZE = 8,
    DIRECTORY_DEBUG = 6 * DIRECTORY_SIZE,
    DEBUG_TYPE = 12,
    DEBUG_DATA_SIZE = 16,
    DEBUG_DATA_ADDRESS = 20,
    DEBUG_DATA_AT = 24,
    DEBUG_ENTRY_SIZE = 28,
    DEBUG_TYPE_CODEVIEW = 2,
    CODEVIEW_GUID = 4,
    CODEVIEW_AGE = 20,
    CODEVIEW_PATH = 24,
    SECTION_VIRTUAL_SIZE = 8,
    SECTION_ADDRESS = 12,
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

/* Empty unless all of it is there. */
static struct bytes slice(struct bytes file, uint64_t at, uint64_t size)
{
    return holds(file, at, size) ? (struct bytes){file.data + at, size}
                                 : (struct bytes){file.data, 0};
}

static bool has_text_at(struct bytes file, uint64_t at, const char *text)
{
    return holds(file, at, strlen(text)) && memcmp(file.data + at, text, strlen(text)) == 0;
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

bool pe_is_part_of_wine(const void *data, size_t size)
{
    struct bytes file = {data, size};
    return has_text_at(file, DOS_SIZE, "Wine builtin DLL") ||
           has_text_at(file, DOS_SIZE, "Wine placeholder DLL");
}

/* Where a section's header is, or 0 past the last. */
static uint64_t section_at(struct bytes file, uint64_t index)
{
    uint64_t header = field(file, DOS_NEW_HEADER, 4);
    uint64_t section =
        header + NT_OPTIONAL + field(file, header + NT_OPTIONAL_SIZE, 2) + index * SECTION_SIZE;
    bool exists = index < field(file, header + NT_SECTION_COUNT, 2);
    return exists && holds(file, section, SECTION_SIZE) ? section : 0;
}

static struct bytes section_content(struct bytes file, uint64_t section)
{
    return slice(file, field(file, section + SECTION_RAW_AT, 4),
                 min_u64(field(file, section + SECTION_RAW_SIZE, 4),
                         field(file, section + SECTION_VIRTUAL_SIZE, 4)));
}

/* A name longer than 8 bytes, as every DWARF section's is, is "/" and an offset into the strings
 * that follow the symbol table. */
static char *long_name(struct bytes file, uint64_t section)
{
    uint64_t header = field(file, DOS_NEW_HEADER, 4);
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

/* "ZLIB", a size of 8 bytes, and the stream. libdw knows this form, but refuses the padding that
 * follows it in a PE file. A stream that is damaged adds nothing. */
static void add_compressed_section(struct elf_builder *elf, const char *name, struct bytes content)
{
    enum {
        STREAM_AT = 12
    };
    struct bytes packed = slice(content, STREAM_AT, content.size - STREAM_AT);
    z_stream stream = {.next_in = (const Bytef *)packed.data, .avail_in = (uInt)packed.size};
    struct text plain = {0};
    int status = inflateInit(&stream);
    while (status == Z_OK && plain.count <= UINT32_MAX) {
        Bytef block[1 << 14];
        stream.next_out = block;
        stream.avail_out = sizeof(block);
        status = inflate(&stream, Z_NO_FLUSH);
        text_add_bytes(&plain, block, sizeof(block) - stream.avail_out);
    }
    inflateEnd(&stream);
    if (status == Z_STREAM_END)
        add_section(elf, name, plain.items, plain.count);
    free(plain.items);
}

static void copy_debug_sections(struct elf_builder *elf, struct bytes file)
{
    /* Sections that overlap could otherwise add up to many times the file. */
    size_t allowance = file.size;
    for (uint64_t i = 0, section;
         (section = section_at(file, i)) && elf->sections.count < MAX_DEBUG_SECTIONS; i++) {
        char *name = long_name(file, section);
        struct bytes content = section_content(file, section);
        bool has_z = name && text_starts_with(name, ".zdebug_");
        if (has_z) {
            memmove(name + 1, name + 2, strlen(name + 1));
            /* Its virtual size is that of what it holds, which may be less. */
            content = slice(file, field(file, section + SECTION_RAW_AT, 4),
                            field(file, section + SECTION_RAW_SIZE, 4));
        }
        if (name && text_starts_with(name, ".debug_") && content.size &&
            content.size <= allowance) {
            allowance -= content.size;
            /* The content tells, whatever the name. The size is big-endian, and begins with 0. */
            if (has_text_at(content, 0, "ZLIB") && field(content, 4, 2) == 0)
                add_compressed_section(elf, name, content);
            else
                add_section(elf, name, content.data, content.size);
        }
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
    copy_debug_sections(&elf, file);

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

/* The name is padded to a multiple of 4 bytes, and the CRC follows. */
char *pe_debug_link(const void *data, size_t size, uint32_t *crc)
{
    struct bytes file = {data, size};
    for (uint64_t i = 0, section; (section = section_at(file, i)); i++) {
        char *name = long_name(file, section);
        bool is_link = name && strcmp(name, ".gnu_debuglink") == 0;
        free(name);
        if (!is_link)
            continue;
        struct bytes link = section_content(file, section);
        size_t length = strnlen(link.data, min_u64(link.size, PATH_MAX));
        size_t crc_at = length / 4 * 4 + 4;
        *crc = (uint32_t)field(link, crc_at, 4);
        return length && holds(link, crc_at, 4) ? text_format("%.*s", (int)length, link.data)
                                                : NULL;
    }
    return NULL;
}

static struct bytes debug_directory(struct bytes file)
{
    uint64_t header = field(file, DOS_NEW_HEADER, 4);
    bool is_64_bit = field(file, header + NT_OPTIONAL, 2) == OPTIONAL_MAGIC_64;
    uint64_t entry = header + (is_64_bit ? NT_DIRECTORIES_64 : NT_DIRECTORIES_32) + DIRECTORY_DEBUG;
    for (uint64_t i = 0, section; (section = section_at(file, i)); i++) {
        struct bytes found =
            slice(section_content(file, section),
                  field(file, entry, 4) - field(file, section + SECTION_ADDRESS, 4),
                  field(file, entry + 4, 4));
        if (found.size)
            return found;
    }
    return slice(file, 0, 0);
}

/* MinGW's linkers write a record with no path, to serve as a build id. */
bool pe_pdb_reference(const void *data, size_t size, struct pdb_reference *reference)
{
    struct bytes file = {data, size};
    if (pe_kind_of(data, size) == PE_NONE)
        return false;
    struct bytes entries = debug_directory(file);
    for (uint64_t at = 0; holds(entries, at, DEBUG_ENTRY_SIZE); at += DEBUG_ENTRY_SIZE) {
        struct bytes record = slice(file, field(entries, at + DEBUG_DATA_AT, 4),
                                    field(entries, at + DEBUG_DATA_SIZE, 4));
        if (field(entries, at + DEBUG_TYPE, 4) != DEBUG_TYPE_CODEVIEW ||
            !has_text_at(record, 0, "RSDS") || !field(record, CODEVIEW_PATH, 1))
            continue;
        memcpy(reference->guid, record.data + CODEVIEW_GUID, sizeof(reference->guid));
        reference->age = (uint32_t)field(record, CODEVIEW_AGE, 4);
        reference->path = text_format("%.*s", (int)min_u64(record.size - CODEVIEW_PATH, PATH_MAX),
                                      record.data + CODEVIEW_PATH);
        return true;
    }
    return false;
}

/* Its one section lies at the same place in the file and in memory. */
void *pe_stand_in(const struct pdb_reference *reference, const char *name, size_t *size)
{
    enum {
        HEADER = DOS_SIZE,
        DIRECTORIES = HEADER + NT_DIRECTORIES_64,
        SECTION = DIRECTORIES + DIRECTORY_COUNT * DIRECTORY_SIZE,
        ENTRY = 0x200,
        RECORD = ENTRY + DEBUG_ENTRY_SIZE,
    };
    uint32_t record_size = CODEVIEW_PATH + (uint32_t)strlen(name) + 1;
    const struct {
        uint32_t at, size, value;
    } fields[] = {
        {0, 2, 'M' | 'Z' << 8},
        {DOS_NEW_HEADER, 4, HEADER},
        {HEADER, 4, 'P' | 'E' << 8},
        {HEADER + NT_MACHINE, 2, MACHINE_AMD64},
        {HEADER + NT_SECTION_COUNT, 2, 1},
        {HEADER + NT_OPTIONAL_SIZE, 2, SECTION - HEADER - NT_OPTIONAL},
        {HEADER + NT_OPTIONAL, 2, OPTIONAL_MAGIC_64},
        {DIRECTORIES - 4, 4, DIRECTORY_COUNT},
        {DIRECTORIES + DIRECTORY_DEBUG, 4, ENTRY},
        {DIRECTORIES + DIRECTORY_DEBUG + 4, 4, DEBUG_ENTRY_SIZE},
        {SECTION + SECTION_VIRTUAL_SIZE, 4, DEBUG_ENTRY_SIZE + record_size},
        {SECTION + SECTION_ADDRESS, 4, ENTRY},
        {SECTION + SECTION_RAW_SIZE, 4, DEBUG_ENTRY_SIZE + record_size},
        {SECTION + SECTION_RAW_AT, 4, ENTRY},
        {ENTRY + DEBUG_TYPE, 4, DEBUG_TYPE_CODEVIEW},
        {ENTRY + DEBUG_DATA_SIZE, 4, record_size},
        {ENTRY + DEBUG_DATA_ADDRESS, 4, RECORD},
        {ENTRY + DEBUG_DATA_AT, 4, RECORD},
        {RECORD, 4, 'R' | 'S' << 8 | 'D' << 16 | 'S' << 24},
        {RECORD + CODEVIEW_AGE, 4, reference->age},
    };
    *size = RECORD + record_size;
    char *image = mem_zeroed(*size, 1);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        memcpy(image + fields[i].at, &fields[i].value, fields[i].size);
    memcpy(image + RECORD + CODEVIEW_GUID, reference->guid, sizeof(reference->guid));
    memcpy(image + RECORD + CODEVIEW_PATH, name, strlen(name) + 1);
    return image;
}
