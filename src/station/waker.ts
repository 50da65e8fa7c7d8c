/** Lets one loop sleep until there is work. A call that comes while the loop is busy is kept. */
export class Waker {
  private woken: boolean = false;
  private onWake: (() => void) | null = null;

  readonly wake = (): void => {
    this.woken = true;
    this.onWake?.();
  };

  async next(): Promise<void> {
    if (!this.woken) {
      await new Promise<void>((resolve) => {
        this.onWake = resolve;
      });
    }
    this.woken = false;
    this.onWake = null;
  }
}
