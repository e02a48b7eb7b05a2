// A conversation loop for language models: it asks the model, runs the tools that it calls, and repeats until it
// answers. It knows nothing of posts, and each provider is an `LLMClient`. This file is a public export, so its names
// must stay.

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
