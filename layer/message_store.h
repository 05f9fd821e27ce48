/* The messages, filters and break settings behind an info queue. ID3D10InfoQueue, ID3D11InfoQueue
 * and ID3D12InfoQueue lay their structs out alike, so these serve all three. Thread-safe. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Microsoft's numbers. */
enum {
    STORED_APPLICATION_DEFINED = 0,
    STORED_STATE_CREATION = 5,
    STORED_EXECUTION = 9
};
enum {
    STORED_ERROR = 1,
    STORED_WARNING = 2
};

enum message_trait {
    TRAIT_CATEGORY,
    TRAIT_SEVERITY,
    TRAIT_ID,
    TRAIT_COUNT
};

/* D3D1x_MESSAGE */
struct stored_message {
    uint32_t traits[TRAIT_COUNT];
    const char *text;
    size_t text_size;
};

/* D3D1x_INFO_QUEUE_FILTER */
struct message_filter {
    struct trait_list {
        uint32_t count;
        uint32_t *values;
    } allow[TRAIT_COUNT], deny[TRAIT_COUNT];
};

enum filter_role {
    FILTER_STORAGE,
    FILTER_RETRIEVAL,
    FILTER_ROLES
};

enum store_figure {
    FIGURE_ALLOWED,
    FIGURE_DENIED,
    FIGURE_DISCARDED,
    FIGURE_LIMIT,
    FIGURE_STORED,
    FIGURE_RETRIEVABLE
};

/* A function of the program's. Its calling convention is the runtime's, which only `call` knows. */
struct message_callback {
    void (*call)(const struct message_callback *self, uint32_t category, uint32_t severity,
                 uint32_t id, const char *text);
    void *function, *context;
};

struct message_store;

struct message_store *message_store_create(void);
void message_store_free(struct message_store *store);

/* Whether the storage filter turns such a message away. */
bool message_store_denies(struct message_store *store, uint32_t category, uint32_t severity,
                          uint32_t id);

/* Gives whether the program asked to break on such a message. */
bool message_store_add(struct message_store *store, uint32_t category, uint32_t severity,
                       uint32_t id, const char *text);
void message_store_clear(struct message_store *store);
void message_store_set_limit(struct message_store *store, uint64_t limit);
uint64_t message_store_figure(struct message_store *store, enum store_figure figure);

/* These two set `size` to what is needed, and fill `out` if it is not NULL. They give false if
 * there is no such message or `out` is too small. */
bool message_store_get(struct message_store *store, uint64_t index, struct stored_message *out,
                       size_t *size);
bool message_store_get_filter(struct message_store *store, enum filter_role role,
                              struct message_filter *out, size_t *size);

void message_store_push_filter(struct message_store *store, enum filter_role role, bool copy_top);
void message_store_extend_filter(struct message_store *store, enum filter_role role,
                                 const struct message_filter *entries);
void message_store_clear_filter(struct message_store *store, enum filter_role role);
void message_store_pop_filter(struct message_store *store, enum filter_role role);
uint32_t message_store_filter_depth(struct message_store *store, enum filter_role role);

void message_store_set_break(struct message_store *store, enum message_trait trait, uint32_t value,
                             bool enabled);
bool message_store_breaks(struct message_store *store, enum message_trait trait, uint32_t value);

/* Gives a cookie for the removal. */
uint32_t message_store_add_callback(struct message_store *store, struct message_callback callback,
                                    bool unfiltered);
bool message_store_remove_callback(struct message_store *store, uint32_t cookie);
