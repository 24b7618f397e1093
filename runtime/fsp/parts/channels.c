/* What the kit's drivers share: each open instance has a callback, which comes from an interrupt when its work is done. */

typedef struct {
    /* First, so that the alarm's handler finds the rest. */
    ceu_alarm done;
    const void *control;
    void *callback, *context;
    int interrupt;
    /* Of I2C. */
    uint32_t address, hertz, count;
    uint8_t *received;
    int result;
} Channel;

static inline Channel *channel_of(const void *control)
{
    static Channel channels[32];
    size_t index;
    for (index = 0; index < COUNT(channels); index++) {
        if (!channels[index].control) channels[index].control = control;
        if (channels[index].control == control) return &channels[index];
    }
    fputs("ceu runtime: more than 32 driver instances are open\n", stderr);
    abort();
}

static inline fsp_err_t set_callback(const void *control, void *callback, const void *context)
{
    Channel *channel = channel_of(control);
    channel->callback = callback;
    channel->context = (void *)context;
    return FSP_SUCCESS;
}

static inline Channel *open_channel(const void *control, void (*on_done)(ceu_alarm *), void *callback, const void *context)
{
    Channel *channel = channel_of(control);
    channel->done.handler = on_done;
    set_callback(control, callback, context);
    return channel;
}

static inline fsp_err_t cancel(const void *control)
{
    channel_of(control)->done.set = false;
    return FSP_SUCCESS;
}

static inline fsp_err_t finish_in(Channel *channel, uint64_t nanoseconds)
{
    ceu_kit_alarm(&channel->done, ceu_kit_time() + nanoseconds);
    return FSP_SUCCESS;
}

static inline void call_back(const Channel *channel, void *arguments)
{
    const uint32_t outer = ceu_arm_exception;
    ceu_arm_exception = (uint32_t)(FIRST_INTERRUPT + (channel->interrupt > 0 ? channel->interrupt : 0));
    if (channel->callback) ((void (*)(void *))channel->callback)(arguments);
    ceu_arm_exception = outer;
}
