import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ByteDetails } from '../../../adapter/views/models';
import type { RunStatus, View, WebviewMessage } from '../protocol';

export interface Panel {
  run?: RunStatus;
  view: View;
  selected?: ByteDetails;
  send: (message: WebviewMessage) => void;
  changeView: (change: Partial<View>) => void;
}

export const PanelContext = createContext<Panel | undefined>(undefined);

export function usePanel(): Panel {
  const panel = useContext(PanelContext);
  if (!panel) throw new Error('A panel was drawn outside the app.');
  return panel;
}
