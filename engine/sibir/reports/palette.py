"""The colour of each role in a scene, as #AARRGGBB or #RRGGBB."""

_ROLES = {
    # role: (light, dark)
    "paper": ("#ffffff", "#1f2329"),
    "heading": ("#f3f5f8", "#2a2f37"),
    "grid": ("#eceff3", "#2c323a"),
    "major-grid": ("#d3d9e0", "#414954"),
    "text": ("#25303b", "#dfe4ea"),
    "quiet-text": ("#66727f", "#9aa5b1"),
    "selection": ("#262f7fd1", "#405aa2e8"),
    "bar": ("#4a8fd0", "#5aa2e8"),
    "critical-bar": ("#d4573f", "#ee7a63"),
    "estimate-bar": ("#a3adb8", "#6c7785"),
    "waiting-bar": ("#b4d0ea", "#3d6488"),
    "delay": ("#e0a12e", "#e3b04f"),
    "link": ("#98a3af", "#6f7b89"),
    "selected-link": ("#25303b", "#dfe4ea"),
    "deadline": ("#8a3fb0", "#c68be6"),
    "finish": ("#2e8b62", "#56c596"),
    "use": ("#8fbbe3", "#42749f"),
    "production": ("#7cc4a0", "#3f8f6a"),
    "over": ("#e0664f", "#ee7a63"),
    "limit": ("#25303b", "#dfe4ea"),
}

LIGHT = {role: light for role, (light, _) in _ROLES.items()}
DARK = {role: dark for role, (_, dark) in _ROLES.items()}
