"""The first tab: which files, whose they are, and with which settings."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QSizePolicy, QWidget

from hrvworkbench.batch.labels import guess_pattern, labels_from_names, labels_from_table
from hrvworkbench.gui.dialogs.importing import ask_read_options
from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.gui.dialogs.settings import PresetChooser, edit_settings
from hrvworkbench.gui.study.file_list import FileList
from hrvworkbench.gui.study.folder import StudyFolder
from hrvworkbench.gui.study.parts import TABLE_FILES, Banner, side_panel
from hrvworkbench.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    holder,
    label,
    row,
    scrolled,
    set_role,
    tip,
)
from hrvworkbench.gui.widgets.protocol_form import ProtocolForm
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.protocol import protocol_periods
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.details import with_details
from hrvworkbench.storage.protocols import protocol_in

_PATTERNS = (
    "{subject}_{condition}",
    "{subject}_{session}",
    "{subject}_{condition}_{session}",
    "{group}/{subject}_{condition}",
    "{group}_{subject}_{condition}",
    "{condition}/{subject}",
    "{subject}/{condition}",
    "{subject}/{session}",
)


class FilesPage(QWidget):
    def __init__(self, folder: StudyFolder) -> None:
        super().__init__()
        self._folder = folder
        self.files = FileList(folder)
        self.questions = Banner("Answer…", self._answer)
        self.subfolders = QCheckBox("Include subfolders")
        self.subfolders.clicked.connect(self._choose_depth)
        self._make_pattern()
        self._make_settings()
        ticks = row(
            button("Tick all", self._tick_all),
            button("Tick none", self._tick_none),
            self.subfolders,
            STRETCH,
            label("Double-click a file to open it for correction.", "muted"),
            spacing=8,
        )
        panel = side_panel(
            label("Labels from the names", "heading"),
            self.pattern,
            self.pattern_fit,
            row(button("Import a list…", self._import), self.clear_typed, STRETCH),
            label("Settings", "heading"),
            row(self.presets, button("All settings…", self._edit_settings)),
            self.saved_settings,
            self.protocol,
            label("Analyses", "heading"),
            scrolled(holder(column(*self.groups.values(), STRETCH, spacing=2))),
        )
        self.setLayout(row(column(self.questions, self.files, ticks), panel, margin=8, spacing=8))
        folder.may_run = self._is_protocol_understood
        folder.listed.connect(self._offer_patterns)
        folder.changed.connect(self._show_plan)
        folder.changed.connect(self._show_questions)

    def _make_pattern(self) -> None:
        self.pattern = QComboBox(editable=True)
        self.pattern.setAccessibleName("Pattern of the file names")
        self.pattern.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.pattern.setCompleter(None)  # type: ignore[arg-type]
        self.pattern.setMinimumWidth(1)
        self.pattern.setToolTip(
            tip("How the files are named. / stands for a folder, and * for anything else.")
        )
        if editor := self.pattern.lineEdit():
            editor.setPlaceholderText("Choose how the files are named")
            editor.textEdited.connect(self._use_pattern)
        self.pattern.textActivated.connect(self._use_pattern)
        self.pattern_fit = label(role="muted", wrap=True)
        self.clear_typed = button("Clear typed", self._clear_typed)

    def _make_settings(self) -> None:
        self.presets = PresetChooser(self._folder.recipe.settings)
        self.presets.settings_changed.connect(self._use_settings)
        self.saved_settings = QCheckBox("Prefer a file’s saved settings")
        self.saved_settings.setToolTip(
            tip(
                "Saved edits, periods and age are always used. Tick this to use the other settings "
                "saved with a file too; its rows may then not be comparable with the rest."
            )
        )
        self.saved_settings.clicked.connect(self._choose_saved_settings)
        self.protocol = ProtocolForm(
            self._folder.recipe.settings, ["periods.protocol"], is_narrow=True
        )
        self.protocol.settings_changed.connect(self._use_protocol)
        self.protocol.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.groups = {key: QCheckBox(group.title) for key, group in GROUPS.items()}
        for box in self.groups.values():
            box.clicked.connect(self._choose_groups)

    def _offer_patterns(self) -> None:
        guessed = guess_pattern(list(self._folder.files))
        self.pattern.clear()
        self.pattern.addItems(list(dict.fromkeys(filter(None, (guessed, *_PATTERNS)))))
        self.pattern.setEditText(self._folder.plan.pattern)

    def _show_plan(self) -> None:
        plan, settings, names = self._folder.plan, self._folder.recipe.settings, self._folder.files
        self.subfolders.setChecked(plan.recursive)
        self.saved_settings.setChecked(plan.saved_settings_win)
        self.clear_typed.setEnabled(bool(plan.typed))
        self.presets.show_settings(settings)
        if (
            protocol_in(settings) != protocol_in(self.protocol.settings)
            or not self.protocol.problem
        ):
            self.protocol.show_settings(settings)
        for key, box in self.groups.items():
            box.setChecked(key in settings.report.groups)
        words = "Or type into the list; several selected rows take it at once."
        if plan.pattern:
            count = len(labels_from_names(list(names), plan.pattern))
            words = f"{count} of {len(names)} names fit. Type into the list to change a label."
        self.pattern_fit.setText(words)
        set_role(self.pattern_fit, "muted")

    def _show_questions(self) -> None:
        count = 0 if self._folder.runner.busy else len(self._folder.asking)
        which = "1 file leaves" if count == 1 else f"{count} files leave"
        words = f"{which} a question open. Your answer will hold for every file that asks the same."
        self.questions.say(words if count else "")

    def _answer(self) -> None:
        question = self._folder.asking[0].question
        if question and (answer := ask_read_options(self, question, ReadOptions())):
            self._folder.decide(answers=(*self._folder.plan.answers, answer))
            self._folder.run()

    def _use_pattern(self, text: str) -> None:
        try:
            self._folder.decide(pattern=text.strip())
        except InputError as error:
            self.pattern_fit.setText(str(error))
            set_role(self.pattern_fit, "caution")

    def _import(self) -> None:
        title = "A table with the columns file, subject, group, condition and session"
        name, _ = QFileDialog.getOpenFileName(self, title, str(self._folder.path), TABLE_FILES)
        if name:
            self.import_labels(Path(name))

    def import_labels(self, path: Path) -> None:
        folder = self._folder
        # The list may lie among the recordings, and is not one of them.
        itself = {name for name, file in folder.files.items() if file == path.absolute()}
        try:
            plan = folder.plan.with_labels(labels_from_table(list(folder.files), path))
            folder.decide(typed=plan.typed, unticked=plan.unticked | itself)
        except InputError as error:
            tell(self, str(error))

    def _clear_typed(self) -> None:
        if ask(self, "Clear every typed and imported label?", "Clear", "Cancel") == "Clear":
            self._folder.decide(typed={})

    def _tick_all(self) -> None:
        self._folder.decide(unticked=frozenset())

    def _tick_none(self) -> None:
        self._folder.decide(unticked=frozenset(self._folder.files))

    def _choose_depth(self) -> None:
        self._folder.decide(recursive=self.subfolders.isChecked())

    def _choose_saved_settings(self) -> None:
        self._folder.decide(saved_settings_win=self.saved_settings.isChecked())

    def _choose_groups(self) -> None:
        chosen = [key for key, box in self.groups.items() if box.isChecked()]
        self._use_settings(self._folder.recipe.settings.changed({"report.groups": chosen}))

    def _edit_settings(self) -> None:
        self._use_settings(edit_settings(self, self._folder.recipe.settings, is_of_study=True))

    def _use_protocol(self, chosen: Settings) -> None:
        """Its tests are measured, as they are in the report of one recording."""
        settings = self._folder.recipe.settings.changed(protocol_in(chosen))
        protocol = with_details(Examination(), protocol_in(chosen)).protocol
        if any(
            protocol.interpreted(step).kind.is_test for step in protocol_periods(protocol.steps)
        ):
            settings = settings.changed({"report.groups": [*settings.report.groups, "reflexes"]})
        self._use_settings(settings)

    def _is_protocol_understood(self) -> bool:
        if (typed_in := self.protocol.focusWidget()) is not None:
            typed_in.clearFocus()  # A shortcut may come while the steps are still being typed.
        if problem := self.protocol.problem:
            tell(self, f"Nothing was run. {problem}")
        return not problem

    def _use_settings(self, settings: Settings) -> None:
        if settings != self._folder.recipe.settings:
            self._folder.decide(settings=settings)
