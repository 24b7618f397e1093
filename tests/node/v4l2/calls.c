/* System calls that v4l2-compliance does not make, or not in this way. It prints what each gave. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static void say(const char *what, long result) { printf("%s: %s\n", what, result < 0 ? strerrorname_np(errno) : "ok"); }
static void nothing(int signal) { (void)signal; }

static int request(int fd, unsigned memory, unsigned count) {
    return ioctl(fd, VIDIOC_REQBUFS, &(struct v4l2_requestbuffers){count, V4L2_BUF_TYPE_VIDEO_CAPTURE, memory});
}

int main(int count, char **arguments) {
    const char *path = arguments[count - 1];
    int fd = open(path, O_RDWR), type = V4L2_BUF_TYPE_VIDEO_CAPTURE, ends[2];
    struct stat status;
    printf("character device: %d\n", fstat(fd, &status) == 0 && S_ISCHR(status.st_mode));

    void *locked = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    say("null argument", ioctl(fd, VIDIOC_G_FMT, NULL));
    say("unreadable argument", ioctl(fd, VIDIOC_G_FMT, locked));
    say("unwritable argument", ioctl(fd, VIDIOC_QUERYCAP, locked));
    say("unreadable controls", ioctl(fd, VIDIOC_G_EXT_CTRLS, &(struct v4l2_ext_controls){.count = 1, .controls = locked}));
    say("unknown ioctl", ioctl(fd, _IOWR('V', 180, int), NULL));
    say("read", read(fd, &type, 1));
    say("write", write(fd, &type, 1));

    struct v4l2_buffer buffer = {.type = type, .memory = V4L2_MEMORY_USERPTR, .m.userptr = (long)locked, .length = 1 << 24};
    request(fd, V4L2_MEMORY_USERPTR, 1);
    say("bad user pointer", ioctl(fd, VIDIOC_QBUF, &buffer));

    buffer = (struct v4l2_buffer){.type = type, .memory = V4L2_MEMORY_MMAP};
    request(fd, V4L2_MEMORY_MMAP, 1);
    ioctl(fd, VIDIOC_QBUF, &buffer);
    ioctl(fd, VIDIOC_STREAMON, &type);
    say("a frame through a duplicate", ioctl(dup2(fd, 20), VIDIOC_DQBUF, &buffer));
    close(20);

    struct pollfd both[] = {{fd, POLLIN}, {pipe(ends) == 0 ? ends[0] : -1, POLLIN}};
    printf("poll with nothing queued: %d\n", poll(both, 2, 10));
    printf("poll with a full pipe: %d\n", write(ends[1], "", 1) == 1 && poll(both, 2, -1) == 1 && both[1].revents == POLLIN);

    sigaction(SIGALRM, &(struct sigaction){.sa_handler = nothing}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 10000}, {0, 10000}}, NULL);
    say("a wait that a signal ends", ioctl(fd, VIDIOC_DQBUF, &buffer));
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);

    if (fork() == 0) _exit(usleep(20000) | ioctl(fd, VIDIOC_QBUF, &buffer));
    say("a wait that a child ends", ioctl(fd, VIDIOC_DQBUF, &buffer));
    wait(NULL);

    /* The release must be seen before the next call, however soon that comes. */
    int refused = 0, other = open(path, O_RDWR);
    say("buffers while another has them", request(other, V4L2_MEMORY_MMAP, 1));
    for (int round = 0; round < 100; round++, fd = other, other = open(path, O_RDWR)) {
        close(fd);
        refused += request(other, V4L2_MEMORY_MMAP, 1) != 0;
    }
    printf("refused after a close: %d\n", refused);
    return 0;
}
