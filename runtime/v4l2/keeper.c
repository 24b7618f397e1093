/*
 * keeper LIBRARIES FOLDER PROGRAM [ARGUMENT...]
 *
 * Runs the program of `ceu v4l2` with LIBRARIES preloaded, and sees to it that nothing it starts outlives it. The program
 * stays in the terminal's process group, so it can be a shell. Its orphans become the keeper's children instead.
 */
#define _GNU_SOURCE

#include <errno.h>
#include <ftw.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_RUN = 126, KILLED_BY = 128 };

static const int PASSED_ON[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/* Killing a child hands us its own children, so this goes on until there are none. */
static void end_all_children(void) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/task/%d/children", (int)getpid());
    for (bool found = true; found;) {
        FILE *list = fopen(path, "r");
        int child;
        found = list && fscanf(list, "%d", &child) == 1 && kill(child, SIGKILL) == 0;
        if (list) fclose(list);
        if (found) waitpid(child, NULL, 0);
    }
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* Gives the program's status as a shell would, or -1 if ceu has died. */
static int watch(pid_t program, pid_t ceu, const sigset_t *signals) {
    /* A terminal signals the whole group. Then the program has had the signal that ceu is about to pass on. */
    bool had[NSIG] = {false};
    for (siginfo_t signal; getppid() == ceu;) {
        int number = sigwaitinfo(signals, &signal), status;
        if (number > 0 && number != SIGCHLD) {
            if (signal.si_pid == ceu && !had[number]) kill(program, number);
            had[number] = signal.si_pid != ceu;
        }
        for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG)) > 0;)
            if (ended == program) return WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY + WTERMSIG(status);
    }
    kill(program, SIGKILL);
    return -1;
}

int main(int count, char **arguments) {
    if (count < 4) return CANNOT_RUN;
    const char *libraries = arguments[1], *folder = arguments[2];
    char **command = arguments + 3;

    sigset_t signals, before;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    for (size_t i = 0; i < sizeof PASSED_ON / sizeof *PASSED_ON; i++) sigaddset(&signals, PASSED_ON[i]);
    sigprocmask(SIG_BLOCK, &signals, &before);
    pid_t ceu = getppid();
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGCHLD);

    pid_t program = fork();
    if (program == 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        setenv("LD_PRELOAD", libraries, 1);
        execvp(command[0], command);
    }
    if (program <= 0) {
        fprintf(stderr, "ceu: cannot run %s: %s\n", command[0], strerror(errno));
        return CANNOT_RUN;
    }

    int status = watch(program, ceu, &signals);
    end_all_children();
    if (status < 0) nftw(folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
    return status;
}
