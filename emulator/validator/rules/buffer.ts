/** What the bytes of a buffer can show by themselves. They are judged by `ceu view --guess` and `ceu check --gdb`. */
import { rule } from '../rule.js';

export const BUFFER_RULES = {
  lostText: rule(
    'dump-incomplete',
    'warning',
    'input',
    'A buffer that is given as text has all its rows, undamaged.',
  ),
  shifted: rule('bus-shifted', 'warning', 'buffer', "The sensor's top data pin is on VIO_D7."),
  reversed: rule('bus-reversed', 'warning', 'buffer', 'The data pins are in order.'),
  stuck: rule('bus-stuck', 'warning', 'buffer', 'Every data pin changes.'),
  stale: rule('stale-cache-lines', 'warning', 'buffer', 'No cache line of old bytes lies over the frame.'),
  incomplete: rule(
    'frame-incomplete',
    'warning',
    'buffer',
    'The frame fills its buffer to the last line, and a JPEG has its end marker.',
  ),
  size: rule(
    'size-differs',
    'warning',
    'buffer',
    'The lines in the buffer are as long as the application expects.',
  ),
  format: rule(
    'format-differs',
    'warning',
    'buffer',
    'The buffer holds the pixel format that the application reads.',
  ),
  markers: rule(
    'jpeg-markers',
    'warning',
    'buffer',
    'A JPEG begins with its start marker, at the start of the buffer.',
  ),
  noPicture: rule('no-picture', 'warning', 'buffer', 'Some reading of the buffer looks like a picture.'),
  unread: rule('buffer-unread', 'error', 'buffer', "A board's buffer can be read where its registers point."),
  bars: rule('colour-bars', 'note', 'buffer', "A sensor's colour bars in the buffer are those of its model."),
};
