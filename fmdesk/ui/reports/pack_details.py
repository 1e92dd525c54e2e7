"""What the printed pages say about the organisation, and what the notices ask of people."""

from PySide6.QtCore import QBuffer, QIODevice, QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QPlainTextEdit, QPushButton

from fmdesk.exchange.plans.pictures import read_picture
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.pane import column, plain_label, row
from fmdesk.ui.workspace import Workspace

_LOGO_PIXELS = QSize(700, 180)


class PackDetails(QDialog):
    """The dialog for the pack's logo, organisation, contacts and instructions."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Logo, contacts and instructions")
        self.resize(680, 440)
        info = workspace.project.info
        self.organisation, self._picture = QLineEdit(info.organisation), plain_label()
        self.contacts, self.instructions = (
            QPlainTextEdit(each, tabChangesFocus=True) for each in (info.contacts, info.instructions)
        )
        self.choose, remove = (
            QPushButton("Choose…", autoDefault=False),
            QPushButton("Remove", autoDefault=False),
        )
        self.choose.clicked.connect(lambda: guarded(workspace, self._choose))
        remove.clicked.connect(lambda: self._set_logo(b""))
        form = QFormLayout()
        form.addRow("Organisation", self.organisation)
        form.addRow("Logo", row(self._picture, None, self.choose, remove))
        form.addRow("Contacts", self.contacts)
        form.addRow("Instructions", self.instructions)
        self.setLayout(column(form, prompts.buttons(self, "Save"), margin=14, gap=10))
        self._set_logo(info.logo)

    def _set_logo(self, png: bytes) -> None:
        self._logo = png
        if png:
            self._picture.setPixmap(
                QPixmap.fromImage(
                    QImage.fromData(png).scaled(
                        200, 40, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
                    )
                )
            )
        else:
            self._picture.setText("None")

    def _choose(self) -> None:
        path = prompts.file_to_open(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg *.gif *.bmp *.pdf)")
        image = QImage.fromData(
            run_job(self, f"Reading {path.name}", lambda progress: read_picture(path, progress)).png
        )
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        logo = image.scaled(
            _LOGO_PIXELS, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        logo.save(buffer, "PNG")  # type: ignore[call-overload]
        self._set_logo(bytes(buffer.data().data()))

    def values(self) -> dict[str, object]:
        texts = {
            "contacts": self.contacts.toPlainText().strip(),
            "instructions": self.instructions.toPlainText().strip(),
        }
        return {"organisation": self.organisation.text().strip(), "logo": self._logo, **texts}
