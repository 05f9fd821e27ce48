/* A Linux program that would notice an unwinder, or that has stacks of its own. */
#include <dirent.h>
#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "tests/programs/start12.h"

#define FRAME __attribute__((noinline))

FRAME static void draw(void)
{
    LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
}

static int descriptor_count(void)
{
    int count = 0;
    DIR *folder = opendir("/proc/self/fd");
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

static const char *owner_of(const char *name)
{
    Dl_info info;
    void *symbol = dlsym(RTLD_DEFAULT, name);
    return symbol && dladdr(symbol, &info) ? info.dli_fname : "none";
}

static void note_cleanup(void *unused)
{
    puts("cancelled");
}

static void *draw_until_cancelled(void *drawn)
{
    pthread_cleanup_push(note_cleanup, NULL);
    draw();
    sem_post(drawn);
    for (;;)
        pause();
    pthread_cleanup_pop(false);
    return NULL;
}

/* What it prints must be the same without the layer. */
static void observes(void)
{
    void *addresses[32];
    sem_t drawn;
    pthread_t thread;
    ID3D12Resource *flags = flags_buffer();
    int descriptors = descriptor_count();
    LIST(SetPredication, flags, 0, IF_ZERO);
    draw();
    printf("%d more descriptors\n", descriptor_count() - descriptors);
    printf("%d frames\n", backtrace(addresses, 32));
    sem_init(&drawn, 0, 0);
    pthread_create(&thread, NULL, draw_until_cancelled, &drawn);
    sem_wait(&drawn);
    pthread_cancel(thread);
    pthread_join(thread, NULL);
    printf("%s\n%s\n%s\n", owner_of("_Unwind_RaiseException"), owner_of("backtrace"),
           owner_of("_Ux86_64_flush_cache"));
    next_frame();
}

static void *draw_in_thread(void *unused)
{
    draw();
    return NULL;
}

static int draw_elsewhere(struct dl_phdr_info *module, size_t size, void *thread)
{
    EXPECT(pthread_create(thread, NULL, draw_in_thread, NULL) == 0);
    pthread_join(*(pthread_t *)thread, NULL);
    return 1;
}

/* One thread draws while another has the loader's list locked. */
static void loader_is_busy(void)
{
    pthread_t thread;
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    dl_iterate_phdr(draw_elsewhere, &thread);
    next_frame();
}

enum {
    STACK_SIZE = 1 << 22,
    PAGE = 4096
};

static char *area;

FRAME static void draw_from_the_middle(void)
{
    void *room = __builtin_alloca((char *)__builtin_frame_address(0) - (area + STACK_SIZE / 2));
    __asm__ volatile("" : : "r"(room) : "memory");
    draw();
}

FRAME static void coroutine(void)
{
    draw_from_the_middle();
}

/* Each stack is at the same address and is shorter than the last, with nothing above it. */
static void shrinking_stacks(void)
{
    area = mmap(NULL, STACK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    for (size_t size = STACK_SIZE - PAGE; size >= STACK_SIZE - 3 * PAGE; size -= PAGE) {
        ucontext_t here, there;
        EXPECT(mprotect(area + size, PAGE, PROT_NONE) == 0);
        getcontext(&there);
        there.uc_stack = (stack_t){.ss_sp = area, .ss_size = size};
        there.uc_link = &here;
        makecontext(&there, coroutine, 0);
        swapcontext(&here, &there);
    }
    next_frame();
}

/* The unwind tables know nothing of this move, and lead to the page above the new stack. */
FRAME static void draw_on(char *top)
{
    __asm__ volatile("mov %%rsp, %%rbx; mov %1, %%rsp; call *%0; mov %%rbx, %%rsp"
                     :
                     : "r"(draw), "r"(top)
                     : "rax", "rbx", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11",
                       "memory");
}

static void switched_stack(void)
{
    char *stack = mmap(NULL, STACK_SIZE + PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(mprotect(stack, STACK_SIZE, PROT_READ | PROT_WRITE) == 0);
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    for (int i = 0; i < 2; i++)
        draw_on(stack + STACK_SIZE);
    next_frame();
}

/* For a run that starts with its standard streams closed. */
static void streams_stay_closed(void)
{
    for (int file = 0; file <= STDERR_FILENO; file++)
        EXPECT(fcntl(file, F_GETFD) < 0);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(observes), SCENARIO(loader_is_busy), SCENARIO(shrinking_stacks),
        SCENARIO(switched_stack), SCENARIO(streams_stay_closed)};
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
