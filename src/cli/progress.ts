// Says what is going on, on standard error. A terminal has one line that is rewritten; a log gets a line a stage.

export class Progress {
  private stage = '';

  show(stage: string, detail = ''): void {
    if (process.stderr.isTTY) {
      const line = `${stage}${detail && `: ${detail}`}`.slice(0, (process.stderr.columns || 80) - 1);
      process.stderr.write(`\r\u001b[K${line}`);
    } else if (stage !== this.stage) {
      process.stderr.write(`${stage}\n`);
    }
    this.stage = stage;
  }

  clear(): void {
    if (process.stderr.isTTY && this.stage) process.stderr.write('\r\u001b[K');
    this.stage = '';
  }
}
