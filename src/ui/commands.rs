//! Everything that a menu or a key can ask for.

use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};

use crate::platform::ABILITIES;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    New,
    Open,
    Examples,
    Import,
    Save,
    SaveAs,
    CopyLink,
    Build,
    Screenshot,
    Quit,
    Undo,
    Redo,
    Add,
    AddNote,
    Cut,
    Copy,
    Paste,
    Duplicate,
    Delete,
    SelectAll,
    Rename,
    Bypass,
    Upgrade,
    UpgradeAll,
    Frame,
    Group,
    Ungroup,
    EnterGroup,
    LeaveGroup,
    SaveGroup,
    Find,
    GraphOnly,
    GraphWindow,
    Snapshot,
    Arrange,
    FitGraph,
    Pin,
    Before,
    Seeds,
    ResetCamera,
    Shortcuts,
    Preferences,
    Diagnostics,
}

type Keys = (Modifiers, Key);

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;

/// A shortcut with Shift comes before the same without, since that would match it too.
pub const COMMANDS: [(Command, &str, Option<Keys>); 43] = [
    (Command::New, "New", Some((CTRL, Key::N))),
    (Command::Open, "Open…", Some((CTRL, Key::O))),
    (Command::Examples, "Examples…", Some((CTRL, Key::E))),
    (Command::Import, "Import a heightmap…", Some((CTRL, Key::I))),
    (Command::SaveAs, "Save as…", Some((CTRL_SHIFT, Key::S))),
    (Command::Save, "Save", Some((CTRL, Key::S))),
    (Command::CopyLink, "Copy link", None),
    (Command::Build, "Build…", Some((CTRL, Key::B))),
    (
        Command::Screenshot,
        "Save a screenshot…",
        Some((PLAIN, Key::F12)),
    ),
    (Command::Quit, "Quit", Some((CTRL, Key::Q))),
    (Command::Redo, "Redo", Some((CTRL_SHIFT, Key::Z))),
    (Command::Undo, "Undo", Some((CTRL, Key::Z))),
    (Command::Add, "Add a node…", Some((CTRL, Key::K))),
    (Command::AddNote, "Add a note", Some((PLAIN, Key::N))),
    (Command::Cut, "Cut", Some((CTRL, Key::X))),
    (Command::Copy, "Copy", Some((CTRL, Key::C))),
    (Command::Paste, "Paste", Some((CTRL, Key::V))),
    (Command::Duplicate, "Duplicate", Some((CTRL, Key::D))),
    (Command::Delete, "Delete", Some((PLAIN, Key::Delete))),
    (Command::SelectAll, "Select all", Some((CTRL, Key::A))),
    (Command::Rename, "Rename", Some((PLAIN, Key::F2))),
    (Command::Bypass, "Bypass", Some((PLAIN, Key::M))),
    (Command::Upgrade, "Upgrade", None),
    (Command::UpgradeAll, "Upgrade every node", None),
    (Command::Frame, "Put in a frame", Some((CTRL, Key::J))),
    (Command::Ungroup, "Ungroup", Some((CTRL_SHIFT, Key::G))),
    (Command::Group, "Make a group", Some((CTRL, Key::G))),
    (Command::EnterGroup, "Open the group", Some((PLAIN, Key::I))),
    (
        Command::LeaveGroup,
        "Leave the group",
        Some((PLAIN, Key::U)),
    ),
    (Command::SaveGroup, "Save the group to my library", None),
    (Command::Find, "Find a node…", Some((CTRL, Key::F))),
    (
        Command::GraphOnly,
        "Give the graph the whole window",
        Some((PLAIN, Key::G)),
    ),
    (Command::GraphWindow, "Give the graph a second window", None),
    (Command::Snapshot, "Keep a snapshot", Some((PLAIN, Key::K))),
    (Command::Arrange, "Arrange the graph", Some((CTRL, Key::L))),
    (
        Command::FitGraph,
        "Show the whole graph",
        Some((PLAIN, Key::F)),
    ),
    (Command::Pin, "Pin the preview", Some((PLAIN, Key::P))),
    (Command::Before, "Before and after", Some((PLAIN, Key::B))),
    (Command::Seeds, "Seed variations…", Some((PLAIN, Key::V))),
    (
        Command::ResetCamera,
        "Show the whole world",
        Some((PLAIN, Key::Home)),
    ),
    (Command::Shortcuts, "Shortcuts", Some((PLAIN, Key::F1))),
    (
        Command::Preferences,
        "Preferences…",
        Some((CTRL, Key::Comma)),
    ),
    (Command::Diagnostics, "Copy diagnostics", None),
];

/// Second keys that other programs have taught.
const ALSO: [(Command, Modifiers, Key); 2] = [
    (Command::Redo, CTRL, Key::Y),
    (Command::Delete, PLAIN, Key::Backspace),
];

impl Command {
    fn row(self) -> (&'static str, Option<Keys>) {
        COMMANDS
            .iter()
            .find(|row| row.0 == self)
            .map(|row| (row.1, row.2))
            .expect("every command has a row")
    }

    pub fn label(self) -> &'static str {
        self.row().0
    }

    pub fn is_possible(self) -> bool {
        match self {
            Self::Quit | Self::GraphWindow => ABILITIES.has_windows,
            Self::CopyLink => ABILITIES.has_address,
            _ => true,
        }
    }

    /// A browser keeps the keys for a new window to itself.
    pub fn keys(self) -> Option<Keys> {
        let is_taken = self == Self::New && !ABILITIES.has_windows;
        self.row().1.filter(|_| self.is_possible() && !is_taken)
    }

    fn all_keys() -> impl Iterator<Item = (Self, Modifiers, Key)> {
        let with_keys = |&(command, ..): &(Self, &str, Option<Keys>)| {
            command
                .keys()
                .map(|(modifiers, key)| (command, modifiers, key))
        };
        COMMANDS.iter().filter_map(with_keys).chain(ALSO)
    }

    /// Those that a browser has its own use for. The clipboard's must reach it, and so must all that type.
    pub fn keys_for_browser() -> Vec<String> {
        let mut names = Vec::new();
        for (command, modifiers, key) in Self::all_keys() {
            let name = key.symbol_or_name().to_lowercase();
            if modifiers.command && !matches!(command, Self::Cut | Self::Copy | Self::Paste) {
                names.push(format!("ctrl+{name}"));
            } else if (Key::F1..=Key::F12).contains(&key) {
                names.push(name);
            }
        }
        names
    }

    pub fn shortcut_text(self, ctx: &egui::Context) -> String {
        self.keys()
            .map(|(modifiers, key)| ctx.format_shortcut(&KeyboardShortcut::new(modifiers, key)))
            .unwrap_or_default()
    }

    /// The commands whose keys were pressed. While text is being typed, only those that a text
    /// field has no use for.
    pub fn pressed(ctx: &egui::Context, typing: bool) -> Vec<Self> {
        let while_typing = |command: Self| {
            matches!(
                command,
                Self::Save
                    | Self::SaveAs
                    | Self::Add
                    | Self::Build
                    | Self::Open
                    | Self::Quit
                    | Self::Shortcuts
            )
        };
        let available = Self::all_keys().filter(|&(command, ..)| !typing || while_typing(command));
        ctx.input_mut(|input| {
            available
                .filter(|&(_, modifiers, key)| input.consume_key(modifiers, key))
                .map(|(command, ..)| command)
                .collect()
        })
    }

    /// A menu item, which adds the command to `asked` when it is chosen.
    pub fn item(self, ui: &mut egui::Ui, enabled: bool, asked: &mut Vec<Self>) {
        if self.is_possible()
            && ui
                .add_enabled(
                    enabled,
                    egui::Button::new(self.label()).shortcut_text(self.shortcut_text(ui.ctx())),
                )
                .clicked()
        {
            asked.push(self);
        }
    }
}
