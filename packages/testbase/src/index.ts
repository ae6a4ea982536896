export { ManualClock } from './manual-clock.js';
export { RuntimeMock, type RuntimeMockOptions } from './runtime-mock.js';
