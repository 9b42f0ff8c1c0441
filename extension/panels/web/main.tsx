import { render } from 'preact';
import { App, type SavedState } from './app';
import './styles/base.css';
import './styles/bytes.css';
import './styles/bars.css';
import './styles/relocation.css';
import './styles/partitions.css';
import './styles/memory.css';
import './styles/screen.css';
import './styles/timeline.css';
import './styles/registers.css';
import './styles/wide.css';

const editor = acquireVsCodeApi<SavedState>();

render(
  <App
    saved={editor.getState()}
    save={(state) => editor.setState(state)}
    send={(message) => editor.postMessage(message)}
  />,
  document.body,
);
