import type { RouteObject } from 'react-router';
import { Components } from './admin/components';
import { Jobs } from './admin/jobs';
import { OperationsLog } from './admin/operations-log';
import { Roles } from './admin/roles';
import { Sessions } from './admin/sessions';
import { Users } from './admin/users';
import { Execution } from './execution/execution';
import { ElementList } from './model/element-list';
import { ElementPage } from './model/element-page';
import { NewElement } from './model/new-element';
import { Overview } from './model/overview';
import { Transfer } from './model/transfer';
import { ReportList } from './reports/report-list';
import { ReportPage } from './reports/report-page';
import { Gate } from './session/gate';
import { InRealm, RouteFailure, Shell } from './shell/shell';

const realmPages: RouteObject[] = [
  { index: true, Component: Overview },
  { path: 'execution', Component: Execution },
  { path: 'reports', Component: ReportList },
  { path: 'reports/:id', Component: ReportPage },
  { path: 'transfer', Component: Transfer },
  { path: 'log', Component: OperationsLog },
  { path: 'new/:kind/:type', Component: NewElement },
  { path: ':kind/:type', Component: ElementList },
  { path: ':kind/:type/:id', Component: ElementPage },
];

const pages: RouteObject[] = [
  { index: true, Component: InRealm },
  { path: 'realms/:realm', Component: InRealm, children: realmPages },
  { path: 'users', Component: Users },
  { path: 'roles', Component: Roles },
  { path: 'sessions', Component: Sessions },
  { path: 'jobs', Component: Jobs },
  { path: 'components', Component: Components },
  { path: '*', Component: RouteFailure },
];

export const routes: RouteObject[] = [
  {
    element: (
      <Gate>
        <Shell />
      </Gate>
    ),
    ErrorBoundary: RouteFailure,
    children: [{ ErrorBoundary: RouteFailure, children: pages }],
  },
];
