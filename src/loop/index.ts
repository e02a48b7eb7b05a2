export { slidingWindow, tokenBudget, tokenBudgetWithMinWindow } from './context-strategies.js';
export { LoopError } from './errors.js';
export { anthropicClient } from './providers/anthropic.js';
export { ollamaClient } from './providers/ollama.js';
export { openaiClient } from './providers/openai.js';
export { type RetryOptions, withRetry } from './retry.js';
export { run, stream } from './run.js';
export type {
  ChatRequest,
  Chunk,
  ContextStrategy,
  LLMClient,
  LoopEvent,
  Message,
  RunConfig,
  RunResult,
  Tool,
  ToolCall,
  ToolDefinition,
  Usage,
} from './types.js';
