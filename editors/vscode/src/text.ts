// Messages hold the user's text, and VS Code reads links and icons in strings that look plain.

/** How long a note stays in the status bar. */
export const NOTE_MS = 5000;

/** For a notification, where `[a](command:b)` would be a link that runs a command. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

/** For the status bar and menus, where `$(a)` would be an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
