# A module with each operator, and the texts that only look like one.
{ config ? { }, lib, port ? 8000 + (2 * 40), debug ? false, ... }@all:
let
  cfg = config.services.shop or { };
  half = n: (n / 2) + (n * 0);
  scale = a: b: -a * (b - 1) - (-2);
  is-ready = (cfg ? enable) && cfg.enable || (!debug && (port > 1024));
  files = [ ./static/a+b.css (./static + "/logo.svg") ] ++ (lib.extra ++ [ <nixpkgs/lib> ]);
  inherit (lib) optional;
in
assert (port >= 1) -> (debug -> port != 80);
with lib;
{
  limits = { low = half 4 + (half 2 * 3); } // ({ high = 10; } // cfg.limits or { });
  home = https://localhost/a+b?c=(d);
  page = ./pages/${cfg.name}-old.html;
  /* (a * b) + c */
  script = ''
    echo $((2 * (3 + 4))) ''${HOME} '''quoted''' $${not + (a * hole)}
    listen ${toString (port + (1 * 2))}
  '';
  label = "\${(a * b) + c} ${if (port - 1) == 79 then "w" + "w" else toString (scale 1 2 * 3)}";
  negated = !(cfg.a.b or false) == (1 < 2);
  sum = foldl' (a: b: a + (b * b)) 0 [ (1 + 2) (-3) ];
}
