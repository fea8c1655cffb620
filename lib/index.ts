export type * from './model/contract/plugins.ts';
export type * from './stack/declared/types.ts';
export { Hookwheel } from './stack/hookwheel.ts';
export type { EventBridgeSourceOptions, HookwheelProps, SourceOptions } from './stack/props.ts';
