import type { FunctionComponent, VNode } from 'preact';
import { changed, type ViewProps, type ViewSettings } from './address.js';
import { BUFFER_EXAMPLE, BufferView } from './buffer/buffer-view.js';
import { CHECK_EXAMPLE, CheckView } from './check/check-view.js';
import { CROP_EXAMPLE, CropView } from './crop/crop-view.js';
import { useNavigation } from './navigation.js';
import { ThemeButton } from './parts/theme-button.js';
import { RunView } from './run/run-view.js';

interface View {
  readonly title: string;
  /** What a visitor can do there. */
  readonly purpose: string;
  readonly Body: FunctionComponent<ViewProps>;
  /** What it opens on. */
  readonly example: ViewSettings;
}

const VIEWS: Readonly<Record<string, View>> = {
  crop: {
    title: 'Crop and scale',
    purpose: 'See how it and the sensor crop and scale a picture, and which registers do it.',
    Body: CropView,
    example: CROP_EXAMPLE,
  },
  run: {
    title: 'Run',
    purpose: 'Run your firmware on an emulated RA8 with a camera and an LCD, and see what it captures.',
    Body: RunView,
    example: {},
  },
  check: {
    title: 'Check',
    purpose: 'Find the wrong setting in a project, a register dump or a sensor table.',
    Body: CheckView,
    example: CHECK_EXAMPLE,
  },
  view: {
    title: 'View a buffer',
    purpose: 'Find out what went wrong with a frame that it stored on your board.',
    Body: BufferView,
    example: BUFFER_EXAMPLE,
  },
};

const EXAMPLES = Object.fromEntries(Object.entries(VIEWS).map(([name, { example }]) => [name, example]));

export function Shell(): VNode {
  const navigation = useNavigation(EXAMPLES);
  const { shown, opened } = navigation.state;
  const follow = (event: MouseEvent, name: string): void => {
    // With one of these keys the browser opens the link elsewhere.
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    navigation.show(name);
  };
  return (
    <>
      <header class="masthead">
        <h1>
          CEU <span>emulator</span>
        </h1>
        <nav aria-label="Views">
          {Object.entries(VIEWS).map(([name, { title }]) => (
            <a
              key={name}
              href={navigation.addressOf(name)}
              aria-current={name === shown ? 'page' : undefined}
              onClick={(event) => follow(event, name)}
            >
              {title}
            </a>
          ))}
        </nav>
        <p>Runs in this page. Nothing leaves your machine.</p>
        <ThemeButton />
      </header>
      <main>
        <p class="purpose">
          The Capture Engine Unit (CEU) is the camera interface of Renesas' RA8, RZ/A and SH772x chips.{' '}
          {VIEWS[shown]?.purpose}
        </p>
        {Object.entries(VIEWS).map(([name, { title, Body }]) => {
          const settings = opened[name];
          return (
            settings && (
              <div key={name} hidden={name !== shown}>
                <h2 class="unseen">{title}</h2>
                <Body
                  settings={settings}
                  isShown={name === shown}
                  change={(changes) => navigation.update(name, (present) => changed(present, changes))}
                />
              </div>
            )
          );
        })}
      </main>
      <footer>These are a model's results, not measurements of silicon.</footer>
    </>
  );
}
