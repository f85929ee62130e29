#include "ui/panels/method_editor.h"

#include "ui/panels/scene_panel.h"
#include "ui/panels/text_field.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QAbstractItemView>

namespace ifelab {

MethodEditor::MethodEditor(Workspace& workspace, QString prefix)
    : workspace_(workspace), prefix_(std::move(prefix)), name_(makeCombo({}, tr("The method"), prefix_ + ".name")),
      degree_(makeCombo({}, tr("The polynomial degree"), prefix_ + ".degree")) {
    for (const Method& method : methods())
        name_->addItem(qt(method.name));
    name_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    degree_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    degree_->setMinimumWidth(0);
    QHBoxLayout* row = makeRow({name_, degree_});
    row->setStretch(0, 1);
    makeColumn(this)->addLayout(row);

    connect(name_, qOverload<int>(&QComboBox::activated), this, [this](int index) {
        if (methods()[index].name != choice_.name) // a penalty means another thing to another method
            emit chosen(switchedTo({choice_.name, choice_.degree, {}}, methods()[index].name, dimension()));
    });
    connect(degree_, qOverload<int>(&QComboBox::activated), this, [this](int index) {
        emit chosen({choice_.name, index + 1, choice_.options});
    });
    connect(&workspace.primary(), &LiveSolve::resultChanged, this, &MethodEditor::markObstacles);
    connect(&Theme::instance(), &Theme::changed, this, &MethodEditor::markObstacles);
    markObstacles();
}

QWidget* MethodEditor::foldOptions() {
    holder_ = new QWidget(this, Qt::Popup);
    makeColumn(holder_, 8);
    QToolButton* button = makeButton(tr("Options ▾"), tr("The options of this method"), prefix_ + " options");
    connect(button, &QToolButton::clicked, this, [this, button] {
        if (rowsFor_ == nullptr || rowsFor_->options.empty())
            return;
        holder_->adjustSize();
        holder_->move(button->mapToGlobal(button->rect().bottomRight()) - QPoint(holder_->width(), 0));
        holder_->show();
    });
    return button;
}

void MethodEditor::markObstacles() {
    const std::shared_ptr<const Result>& result = workspace_.primary().result();
    int widest = 0;
    for (int k = 0; k < countOf(methods()); ++k) {
        const Method& method = methods()[k];
        const QString reason = result ? qt(obstacle(method, result->model.setup.needs)) : QString();
        const QString text = qt(method.name) + (reason.isEmpty() ? "" : "  ✕ " + reason);
        if (name_->itemText(k) != text)
            name_->setItemText(k, text);
        name_->setItemData(k, reason.isEmpty() ? colours().ink : colours().faint, Qt::ForegroundRole);
        name_->setItemData(k, "<b>" + qt(method.title).toHtmlEscaped() + "</b><br>" + qt(method.idea).toHtmlEscaped(),
                           Qt::ToolTipRole);
        widest = std::max(widest, name_->fontMetrics().horizontalAdvance(text));
    }
    name_->view()->setMinimumWidth(widest + 40);
}

void MethodEditor::present(const MethodChoice& choice) {
    choice_ = choice;
    const auto method =
        std::find_if(methods().begin(), methods().end(), [&](const Method& each) { return each.name == choice.name; });
    name_->setCurrentIndex(method == methods().end() ? -1 : static_cast<int>(method - methods().begin()));
    if (method == methods().end())
        return;
    name_->setToolTip(name_->currentData(Qt::ToolTipRole).toString());
    if (const int highest = method->highestDegreeIn(dimension()); degree_->count() != highest) {
        degree_->clear();
        for (int degree = 1; degree <= highest; ++degree)
            degree_->addItem(tr("degree %1").arg(degree));
    }
    degree_->setCurrentIndex(choice.degree.value_or(settle({choice.name, {}, {}}, dimension()).degree) - 1);
    if (std::exchange(rowsFor_, &*method) != &*method)
        makeOptionRows(*method);
    showOptions(*method);
}

void MethodEditor::makeOptionRows(const Method& method) {
    if (QWidget* old = std::exchange(options_, new QWidget)) {
        old->hide();
        old->deleteLater();
    }
    holder_->layout()->addWidget(options_);
    QFormLayout* form = makeForm(options_);
    for (const Option& option : method.options) {
        QWidget* field = nullptr;
        if (option.choices.empty()) {
            field = new TextField(workspace_.document(), prefix_.toStdString() + "." + option.name, qt(option.help),
                                  [this, &option, &method](const std::string& text, Document::Gesture gesture) {
                                      if (rowsFor_ != &method)
                                          return;
                                      if (!text.empty())
                                          settle({method.name, {}, {{option.name, text}}}, dimension());
                                      setOption(option.name, text, gesture);
                                  });
        } else {
            QComboBox* combo = makeCombo({}, qt(option.help), prefix_ + "." + qt(option.name));
            for (const std::string& word : option.choices)
                combo->addItem(qt(word));
            connect(combo, qOverload<int>(&QComboBox::activated), this,
                    [this, &option](int index) { setOption(option.name, index == 0 ? "" : option.choices[index]); });
            field = combo;
        }

        form->addRow(qt(option.name).replace('_', ' '), field);
    }
}

void MethodEditor::showOptions(const Method& method) {
    MethodChoice sound{choice_.name, degree_->currentIndex() < 0 ? 1 : degree_->currentIndex() + 1, {}};
    for (const Option& option : method.options) {
        const QString name = prefix_ + "." + qt(option.name);
        const auto given = choice_.options.find(option.name);
        const QString text = given == choice_.options.end() ? QString() : qt(given->second);
        if (auto* combo = options_->findChild<QComboBox*>(name)) {
            combo->setCurrentIndex(text.isEmpty() ? 0 : combo->findText(text));
            if (combo->currentIndex() > 0)
                sound.options.insert(*given);
        }
        for (TextField* field : options_->findChildren<TextField*>()) {
            if (qt(field->key()) != name)
                continue;
            const QString usual = qt(settle(sound, dimension()).options.at(option.name));
            field->setPlaceholder(usual.isEmpty() ? tr("automatic") : usual);
            field->present(text.toStdString());
        }
    }
}

void MethodEditor::setOption(const std::string& name, const std::string& value, Document::Gesture gesture) {
    MethodChoice changed = choice_;
    changed.options[name] = value;
    if (value.empty())
        changed.options.erase(name);
    emit chosen(changed, gesture);
}

QWidget* makeMethodSection(Workspace& workspace) {
    auto* editor = new MethodEditor(workspace, "method");
    QObject::connect(editor, &MethodEditor::chosen, editor,
                     [&workspace](const MethodChoice& choice, Document::Gesture gesture) {
                         workspace.document().edit(
                             QObject::tr("Change the method"), [&](Scene& scene) { scene.method = choice; }, gesture);
                     });
    followScene(workspace, editor, [editor](const Scene& scene) { editor->present(scene.method); });
    return editor;
}

} // namespace ifelab
