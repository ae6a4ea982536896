export { reportRoutes, type ReportRoutesOptions } from './routes.js';
