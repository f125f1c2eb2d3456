import { Assets, Container, Spritesheet, WebGLRenderer, type Texture } from 'pixi.js';
import atlas from '../../assets/atlas.json' with { type: 'json' };
import { Frame } from '../game/game.js';

/** The canvas, its renderer and the atlas: what outlasts a session. */
export class Screen {
  readonly stage = new Container();

  private constructor(
    readonly renderer: WebGLRenderer,
    /** In the order of `Frame`. */
    readonly textures: readonly Texture[],
  ) {}

  static async open(canvas: HTMLCanvasElement): Promise<Screen> {
    const renderer = new WebGLRenderer();
    await renderer.init({ canvas, background: 0x060818, autoDensity: true, skipExtensionImports: true });
    const src = new URL('../../assets/atlas.png', import.meta.url).href;
    const image = await Assets.load<Texture>({ src, data: { autoGenerateMipmaps: true } });
    const frames = await new Spritesheet(image, atlas).parse();
    const screen = new Screen(
      renderer,
      Object.keys(Frame).map((name) => frames[name as keyof typeof Frame]),
    );
    screen.fillWindow();
    return screen;
  }

  get aspect(): number {
    return this.renderer.screen.width / this.renderer.screen.height;
  }

  fillWindow(): void {
    this.renderer.resize(Math.max(1, innerWidth), Math.max(1, innerHeight), Math.min(2, devicePixelRatio));
  }

  draw(): void {
    this.renderer.render(this.stage);
  }
}
