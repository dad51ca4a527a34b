/* A program of any ISA for the recorder's tests. Its first argument says what it does. */
#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <spawn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#if defined __aarch64__
#define MARKER(function) __asm__ volatile(".inst 0xff000110 | %c0 << 16" ::"i"(function) : "memory")
#define READ_COUNTER() __asm__ volatile("mrs x9, cntvct_el0" ::: "x9")
#define RETURN_NUMBER(n) (UINT64_C(0xd65f03c052800000) | (n) << 5)
#elif defined __x86_64__
#define MARKER(function) __asm__ volatile(".byte 15, 4; .word %c0" ::"i"(function) : "memory")
#define READ_COUNTER() __asm__ volatile("rdtsc" ::: "rax", "rdx")
#define RETURN_NUMBER(n) (UINT64_C(0xc300000000b8) | (n) << 8)
#else
#define MARKER(function) __asm__ volatile(".word 0x7b | %0 << 25" ::"i"(function) : "memory")
#define READ_COUNTER() __asm__ volatile("rdtime t0" ::: "t0")
#define RETURN_NUMBER(n) (UINT64_C(0x0000806700000513) | (n) << 20)
#endif

enum { EXIT = 0x21, RESET = 0x40, DUMP, DUMP_RESET, CHECKPOINT, BEGIN = 0x5a, END };
enum { TURNS = 100000 };

static volatile long counter;
static long *volatile nowhere;
static sigjmp_buf recovery;

/* Stores TURNS times. */
__attribute__((noinline)) static void *busy_function(void *unused) {
    for (int i = 0; i < TURNS; i++)
        counter++;
    return unused;
}

static void *idle_function(void *unused) {
    return unused;
}

void cpp_function(void) __asm__("_ZN3geo4GridIlE3sumEi");
__attribute__((noinline)) void cpp_function(void) {
    for (int i = 0; i < TURNS; i++)
        counter++;
}

static void run_thread(void *(*function)(void *)) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, function, NULL) == 0)
        pthread_join(thread, NULL);
}

static void recover(int number) {
    siglongjmp(recovery, number);
}

static void echo(int argc, char **argv) {
    for (int i = 0; i < argc; i++)
        printf("[%s]", argv[i]);
    printf("[%s]", getenv("GREETING"));
    for (int c = getchar(); c != EOF; c = getchar())
        putchar(c);
}

_Noreturn static void fault_forever(void) {
    signal(SIGSEGV, recover);
    sigsetjmp(recovery, 1);
    for (;;)
        counter += *nowhere;
}

static void count_signal(int number) {
    counter += number > 0;
}

static void wait_for_signals(void) {
    signal(SIGALRM, count_signal);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 500}, {0, 500}}, NULL);
    while (counter < 10)
        continue;
}

static void make_children_and_crash(void) {
    if (fork() == 0) {
        busy_function(NULL);
        _exit(0);
    }
    pid_t child = 0;
    posix_spawn(&child, "/bin/true", NULL, NULL, (char *[]){"true", NULL}, NULL);
    while (wait(NULL) > 0)
        continue;
    raise(SIGSEGV);
}

/* Writes new code in one place, again and again. */
static void compile_and_run(void) {
    void *page =
        mmap(NULL, 4096, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int sum = 0;
    for (uint64_t n = 1; n <= 3; n++) {
        *(uint64_t *)page = RETURN_NUMBER(n);
        __builtin___clear_cache(page, (char *)page + sizeof n);
        sum += ((int (*)(void))page)();
    }
    printf("%p %d\n", page, sum);
}

/* Each letter is a marker, some work, or a source of change. */
static void follow_steps(const char *steps) {
    long number = 0;
    for (; *steps; steps++) {
        // clang-format off
        switch (*steps) {
        case 'r': MARKER(RESET); break;
        case 'd': MARKER(DUMP); break;
        case 'D': MARKER(DUMP_RESET); break;
        case '(': MARKER(BEGIN); break;
        case ')': MARKER(END); break;
        case 'c': MARKER(CHECKPOINT); break;
        case 'x': MARKER(EXIT); break;
        case 'w': busy_function(NULL); break;
        case 'W': run_thread(busy_function); break;
        case 'I': run_thread(idle_function); break;
        case 'G': getrandom(&number, sizeof number, 0); break;
        case 'U': open("/dev/urandom", O_RDONLY); break;
        case 'T': time(NULL); break;
        case 'C': READ_COUNTER(); break;
        case 'A': alarm(100); break;
        case 'P': getpid(); break;
        default: free(strdup(steps));
        }
        // clang-format on
    }
    puts("done");
}

int main(int argc, char **argv) {
    const char *task = argc > 1 ? argv[1] : "";
    if (strcmp(task, "echo") == 0) {
        echo(argc, argv);
    } else if (strcmp(task, "steps") == 0) {
        follow_steps(argv[2]);
    } else if (strcmp(task, "children") == 0) {
        make_children_and_crash();
    } else if (strcmp(task, "exec") == 0) {
        execl("/no/such/program", "none", NULL);
        execl("/bin/sh", "sh", "-c", "exit 5", NULL);
    } else if (strcmp(task, "faults") == 0) {
        fault_forever();
    } else if (strcmp(task, "signals") == 0) {
        wait_for_signals();
    } else if (strcmp(task, "jit") == 0) {
        compile_and_run();
    } else if (strcmp(task, "sleep") == 0) {
        puts("asleep");
        fflush(stdout);
        sleep(60);
    } else {
        for (int descriptor = 3; descriptor < 100; descriptor++)
            close(descriptor);
        busy_function(NULL);
        cpp_function();
    }
    return 0;
}
