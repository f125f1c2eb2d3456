// How a hook is put on one of bitECS's objects.

/** Gives one object members of its own, accessors included, in front of those that it has or inherits. */
export function override<Target extends object>(target: Target, members: object): Target {
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(members));
}
