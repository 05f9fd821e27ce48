/* Reads the headers of a Windows program or DLL. The bytes are not trusted. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum pe_kind {
    PE_NONE,
    PE_X86_64,
    PE_32_BIT,
    PE_OTHER_MACHINE
};

enum pe_kind pe_kind_of(const void *data, size_t size);
bool pe_is_part_of_wine(const void *data, size_t size);

/* libdw reads only ELF, so this copies a PE file's DWARF sections, uncompressed, into a small ELF
 * image, which the caller frees. Gives NULL if there are none. Their addresses count from
 * `image_base`. */
void *pe_dwarf_as_elf(const void *data, size_t size, size_t *elf_size, unsigned long *image_base);

/* The file name in its .gnu_debuglink section, for the caller to free, or NULL. */
char *pe_debug_link(const void *data, size_t size, uint32_t *crc);

struct pdb_reference {
    uint8_t guid[16];
    uint32_t age;
    char *path; /* as the linker spelled it; the caller frees it */
};

/* Gives false if it names no PDB. */
bool pe_pdb_reference(const void *data, size_t size, struct pdb_reference *reference);

/* A PE file that holds nothing but this reference, under another name, for the caller to free. Its
 * image base is 0, so its addresses are offsets. */
void *pe_stand_in(const struct pdb_reference *reference, const char *name, size_t *size);
