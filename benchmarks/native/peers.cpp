/*
 * Times native scalers on one frame of UYVY noise, on one thread.
 *
 * Usage: peers IN_WIDTH IN_HEIGHT OUT_WIDTH OUT_HEIGHT
 * Each line of input names a peer, and is answered with the milliseconds of one frame. Peers stop at planar
 * 4:2:2, so they are spared interleaving the chroma.
 */
extern "C" {
#include <libswscale/swscale.h>
}
#include <libyuv/convert.h>
#include <libyuv/planar_functions.h>
#include <libyuv/scale.h>
#include <opencv2/imgproc.hpp>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct planar {
    int width[4];
    int height;
    uint8_t *plane[4];
};

static uint8_t *packed, *packed_copy;
static struct planar unpacked, output;
static struct SwsContext *bilinear, *fast_bilinear;

static uint8_t *allocate(size_t bytes)
{
    void *memory;
    if (posix_memalign(&memory, 64, bytes + 64) != 0)
        exit(1);
    return (uint8_t *)memset(memory, 0, bytes);
}

static struct planar make_planar(int width, int height)
{
    struct planar image = {{width, width / 2, width / 2, 0}, height, {NULL}};
    for (int i = 0; i < 3; i++)
        image.plane[i] = allocate((size_t)image.width[i] * height);
    return image;
}

static size_t packed_bytes(void)
{
    return (size_t)2 * unpacked.width[0] * unpacked.height;
}

/* libyuv and OpenCV scale only planes, so the pixels are unpacked first. */
static const struct planar *unpack(void)
{
    const struct planar *in = &unpacked;
    libyuv::UYVYToI422(packed, 2 * in->width[0], in->plane[0], in->width[0], in->plane[1], in->width[1], in->plane[2],
                       in->width[2], in->width[0], in->height);
    return in;
}

static void with_libyuv(libyuv::FilterMode filter)
{
    const struct planar *in = unpack();
    for (int i = 0; i < 3; i++)
        libyuv::ScalePlane(in->plane[i], in->width[i], in->width[i], in->height, output.plane[i], output.width[i],
                           output.width[i], output.height, filter);
}

static void with_opencv(cv::InterpolationFlags filter)
{
    const struct planar *in = unpack();
    for (int i = 0; i < 3; i++) {
        cv::Mat target(output.height, output.width[i], CV_8UC1, output.plane[i]);
        cv::resize(cv::Mat(in->height, in->width[i], CV_8UC1, in->plane[i]), target, target.size(), 0, 0, filter);
    }
}

static struct SwsContext *swscale_context(int filter)
{
    return sws_getContext(unpacked.width[0], unpacked.height, AV_PIX_FMT_UYVY422, output.width[0], output.height,
                          AV_PIX_FMT_YUV422P, filter, NULL, NULL, NULL);
}

static void swscale(struct SwsContext *context)
{
    const uint8_t *const planes[4] = {packed};
    const int strides[4] = {2 * unpacked.width[0]};
    sws_scale(context, planes, strides, 0, unpacked.height, output.plane, output.width);
}

static void run(const char *peer)
{
    if (strcmp(peer, "libyuv bilinear\n") == 0)
        with_libyuv(libyuv::kFilterBilinear);
    else if (strcmp(peer, "libyuv box\n") == 0)
        with_libyuv(libyuv::kFilterBox);
    else if (strcmp(peer, "OpenCV linear\n") == 0)
        with_opencv(cv::INTER_LINEAR);
    else if (strcmp(peer, "OpenCV area\n") == 0)
        with_opencv(cv::INTER_AREA);
    else if (strcmp(peer, "swscale bilinear\n") == 0)
        swscale(bilinear);
    else if (strcmp(peer, "swscale fast\n") == 0)
        swscale(fast_bilinear);
    else if (strcmp(peer, "copy\n") == 0)
        memcpy(packed_copy, packed, packed_bytes());
    else
        exit(1);
}

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

int main(int argc, char **argv)
{
    char peer[64];
    if (argc != 5)
        return 1;
    unpacked = make_planar(atoi(argv[1]), atoi(argv[2]));
    output = make_planar(atoi(argv[3]), atoi(argv[4]));
    packed = allocate(packed_bytes());
    packed_copy = allocate(packed_bytes());
    for (size_t i = 0; i < packed_bytes(); i++)
        packed[i] = (uint8_t)rand();
    cv::setNumThreads(0);
    bilinear = swscale_context(SWS_BILINEAR);
    fast_bilinear = swscale_context(SWS_FAST_BILINEAR);

    while (fgets(peer, sizeof peer, stdin)) {
        /* Waiting for the line may have moved the process to a cold core, so the first run is not timed. */
        run(peer);
        double start = milliseconds();
        run(peer);
        printf("%f\n", milliseconds() - start);
        fflush(stdout);
    }
    return 0;
}
