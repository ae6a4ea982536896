import type { JavaNames } from '@strolch/agent/internal';
import { RestfulHandler } from './restful-handler.js';

export const JAVA_NAMES: JavaNames = { 'li.strolch.rest.RestfulStrolchComponent': RestfulHandler };
