// Stands in for `bun:test`, which bitECS's tests import.
import { vi } from 'vitest';

export { describe, expect, it, test } from 'vitest';
export const mock = vi.fn;
