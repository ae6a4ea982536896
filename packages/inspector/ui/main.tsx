import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { createHashRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { routes } from './routes';
import { applyStoredTheme } from './shell/theme';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/table.css';
import './styles/feedback.css';
import './styles/model.css';
import './styles/rows.css';
import './styles/charts.css';

const client = new QueryClient({
  // An agent on this machine answers while the browser is "offline", and a failure is shown rather than waited out.
  defaultOptions: { queries: { retry: false, networkMode: 'always' }, mutations: { networkMode: 'always' } },
});

applyStoredTheme();
createRoot(document.getElementById('root')!).render(
  <QueryClientProvider client={client}>
    <RouterProvider router={createHashRouter(routes)} useTransitions={false} />
  </QueryClientProvider>,
);
