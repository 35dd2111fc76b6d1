{ config, lib, ... }:
{
  # The defaults give way to what the user has set.
  settings = defaults // config.extra // { port = base + 2 * index; };
  enable = !config.minimal && config.ports != [ ] || config.force;
}
