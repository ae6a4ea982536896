import type { StrolchRoutes } from '../types.js';
import { elementRoutes } from './elements.js';
import { historyRoutes } from './history.js';
import { overviewRoutes } from './overviews.js';
import { transferRoutes } from './transfer.js';
import { acceptXml } from './xml-body.js';

/** Every element of every realm, for those whom the privilege `Inspector` allows it. */
export const inspectorRoutes: StrolchRoutes = async (app) => {
  acceptXml(app);
  for (const routes of [overviewRoutes, elementRoutes, historyRoutes, transferRoutes]) await app.register(routes);
};
