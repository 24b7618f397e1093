/* The interrupts of a kit's own peripherals. They come at set times, so the emulator need not know of them. */

/* Longer than any run, in nanoseconds, and short enough to add to a time. */
#define NEVER ((uint64_t)1 << 52)

/* Every alarm that has ever been set. */
static ceu_alarm *alarms;

typedef enum { SEEN = 1, UNSEEN = 2 } AlarmKinds;

/* The earliest that is set and not running. */
static ceu_alarm *next_alarm(unsigned kinds)
{
    ceu_alarm *alarm, *first = NULL;
    for (alarm = alarms; alarm; alarm = alarm->next) {
        if (!alarm->set || alarm->running || !(kinds & (alarm->unseen ? UNSEEN : SEEN))) continue;
        if (!first || alarm->at < first->at) first = alarm;
    }
    return first;
}

static uint64_t time_until(const ceu_alarm *alarm)
{
    return alarm ? alarm->at - least(alarm->at, program_time()) : NEVER;
}

static void set_alarm(ceu_alarm *alarm, uint64_t at)
{
    const ceu_alarm *known = alarms;
    while (known && known != alarm) known = known->next;
    if (!known) {
        alarm->next = alarms;
        alarms = alarm;
    }
    alarm->at = at;
    alarm->set = true;
}
