import type { FastifyError, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { Refusal, type RefusalCode, StepError } from '../base/errors.js';
import { FULL_DISK, isOutOfSpace } from '../client/out-of-space.js';
import type { ErrorBody } from '../client/types.js';

const STATUS: Record<RefusalCode, number> = {
  invalid: 400,
  ambiguous_id: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  stale_revision: 409,
  revision_required: 409,
  wrong_status: 409,
  not_connected: 409,
  too_large: 413,
};

declare module 'fastify' {
  interface FastifyInstance {
    isDiskFull(): boolean;
  }
}

export interface Problem extends ErrorBody {
  readonly status: number;
}

/** The one place where an error becomes an HTTP answer. */
export function problemOf(error: unknown, request: FastifyRequest): Problem {
  if (error instanceof Refusal) return { status: STATUS[error.code], code: error.code, error: error.message };
  if (error instanceof StepError) {
    return { status: 503, code: 'unavailable', error: `${error.message} ${error.nextStep ?? ''}`.trim() };
  }
  if (hasZodFastifySchemaValidationErrors(error)) {
    const faults = error.validation.map(
      ({ instancePath, message }) => `${instancePath.slice(1).replaceAll('/', '.') || 'request'}: ${message}`,
    );
    return { status: 400, code: 'invalid', error: `${faults.slice(0, 5).join('; ')}. See /api/openapi.json.` };
  }
  const { statusCode = 500, message } = error as FastifyError;
  if (statusCode === 413) {
    return {
      status: 413,
      code: 'too_large',
      error: 'The request is too large. A body may have 1 MB, and an image 40 MB.',
    };
  }
  if (statusCode === 429) return { status: 429, code: 'rate_limited', error: message };
  if (statusCode < 500) return { status: statusCode, code: 'invalid', error: message };
  request.log.error({ err: error }, 'A request failed');
  // Postgres stops when its disk is full, and the error that arrives here is then only a lost connection.
  if (isOutOfSpace(error) || request.server.isDiskFull()) {
    return {
      status: 503,
      code: 'unavailable',
      error: `${FULL_DISK.reason} ${FULL_DISK.nextStep} Check the post before you try this again.`,
    };
  }
  return {
    status: 500,
    code: 'internal',
    error:
      'The server could not finish the request. Its log has the reason; /health says whether Postgres is up. Check the post before you try again.',
  };
}
