import { Moon, Sun } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { IconButton } from '../components/controls';

const STORED = 'strolch.inspector.theme';
const systemTheme = (): string => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

/** The system's theme applies until the user chooses the other. */
export function applyStoredTheme(): string {
  const chosen = localStorage.getItem(STORED);
  document.documentElement.dataset.theme = chosen ?? '';
  return chosen ?? systemTheme();
}

export function ThemeButton(): ReactNode {
  const [theme, setTheme] = useState(applyStoredTheme);
  const other = theme === 'dark' ? 'light' : 'dark';
  const choose = (): void => {
    if (other === systemTheme()) localStorage.removeItem(STORED);
    else localStorage.setItem(STORED, other);
    setTheme(applyStoredTheme());
  };
  return <IconButton label={`Switch to ${other}`} icon={other === 'dark' ? Moon : Sun} onClick={choose} />;
}
