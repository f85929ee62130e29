#include "ui/panels/method_editor.h"

#include "ui/math/math_label.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/text_field.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

#include <QAbstractItemView>
#include <QCheckBox>
#include <QStandardItemModel>
#include <QStyledItemDelegate>

namespace ifelab {
namespace {

/// Sets methods in under their family, and adds what would keep one from solving the scene.
class MethodItems : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

protected:
    void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
        QStyledItemDelegate::initStyleOption(option, index);
        if (index.data(Qt::UserRole).isValid())
            option->text = "    " + option->text + index.data(MethodEditor::obstacleRole).toString();
        else
            option->font.setBold(true);
    }
};

void listMethods(QComboBox& list) {
    list.setItemDelegate(new MethodItems(&list));
    std::string family;
    for (const Method& method : methods()) {
        if (std::exchange(family, method.family) != method.family) {
            list.addItem(qt(family));
            qobject_cast<QStandardItemModel*>(list.model())->item(list.count() - 1)->setEnabled(false);
        }
        list.addItem(qt(method.title), qt(method.name));
    }
}

bool isSwitch(const Option& option) {
    return option.choices.size() == 2 && (option.choices[0] == "true" || option.choices[0] == "false");
}

} // namespace

QString cardOf(const Method& method) {
    return qt(method.idea) + "\n\n" + math(qt(method.form)) + "\n\n" +
           QObject::tr("Orders: %1.").arg(qt(method.orders)) + "\n\n" + qt(method.citation);
}

MethodEditor::MethodEditor(Workspace& workspace, QString prefix)
    : workspace_(workspace), prefix_(std::move(prefix)), name_(makeCombo({}, tr("The method"), prefix_ + ".name")),
      degree_(makeCombo({}, tr("The polynomial degree"), prefix_ + ".degree")) {
    listMethods(*name_);
    name_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    degree_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    degree_->setMinimumWidth(0);
    row_ = makeRow({name_, degree_});
    row_->setStretch(0, 1);
    makeColumn(this)->addLayout(row_);

    connect(name_, qOverload<int>(&QComboBox::activated), this, [this](int index) {
        const std::string name = name_->itemData(index).toString().toStdString();
        if (name != choice_.name) // a penalty means another thing to another method
            emit chosen(switchedTo({choice_.name, choice_.degree, {}}, name, dimension()));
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
    for (const Method& method : methods()) {
        const int k = name_->findData(qt(method.name));
        const QString reason = result ? qt(obstacle(method, result->model.setup.needs)) : QString();
        const QString remark = reason.isEmpty() ? QString() : "  ✕ " + reason;
        name_->setItemData(k, remark, obstacleRole);
        name_->setItemData(k, reason.isEmpty() ? colours().ink : colours().faint, Qt::ForegroundRole);
        widest = std::max(widest, name_->fontMetrics().horizontalAdvance(name_->itemText(k) + remark));
    }
    name_->view()->setMinimumWidth(widest + 70);
}

void MethodEditor::keepOnly(const std::vector<std::string>& keys) {
    only_ = keys;
    row_->setDirection(QBoxLayout::TopToBottom); // in large letters they do not fit side by side
    name_->setVisible(keeps("name"));
}

bool MethodEditor::keeps(const std::string& name) const {
    return !only_ || std::find(only_->begin(), only_->end(), "method." + name) != only_->end();
}

void MethodEditor::editScene() {
    connect(this, &MethodEditor::chosen, this, [this](const MethodChoice& choice, Document::Gesture gesture) {
        workspace_.document().edit(
            tr("Change the method"), [&](Scene& scene) { scene.method = choice; }, gesture);
    });
    followScene(workspace_, this, [this](const Scene& scene) { present(scene.method); });
}

void MethodEditor::present(const MethodChoice& choice) {
    choice_ = choice;
    name_->setCurrentIndex(name_->findData(qt(choice.name)));
    if (name_->currentIndex() < 0)
        return;
    const Method* method = &findMethod(choice.name);
    if (const int highest = method->highestDegreeIn(dimension()); degree_->count() != highest) {
        degree_->clear();
        for (int degree = 1; degree <= highest; ++degree)
            degree_->addItem(tr("degree %1").arg(degree));
    }
    degree_->setCurrentIndex(choice.degree.value_or(settle({choice.name, {}, {}}, dimension()).degree) - 1);
    degree_->setVisible(keeps("degree") && (degree_->count() > 1 || degree_->currentIndex() < 0));
    if (std::exchange(rowsFor_, method) != method)
        makeOptionRows(*method);
    showOptions(*method);
}

QWidget* MethodEditor::makeOptionField(const Method& method, const Option& option) {
    const QString name = prefix_ + "." + qt(option.name);
    if (isSwitch(option)) {
        auto* box = new QCheckBox(qt(option.label));
        box->setObjectName(name);
        box->setAccessibleDescription(name);
        connect(box, &QCheckBox::clicked, this, [this, &option](bool on) {
            const std::string value = on ? "true" : "false";
            setOption(option.name, value == option.choices[0] ? "" : value);
        });
        return box;
    }
    if (option.choices.empty())
        return new TextField(workspace_.document(), name.toStdString(), qt(option.label),
                             [this, &option, &method](const std::string& text, Document::Gesture gesture) {
                                 if (rowsFor_ != &method)
                                     return;
                                 if (!text.empty())
                                     settle({method.name, {}, {{option.name, text}}}, dimension());
                                 setOption(option.name, text, gesture);
                             });
    QComboBox* combo = makeCombo({}, qt(option.label), name);
    for (const std::string& word : option.choices)
        combo->addItem(qt(word));
    connect(combo, qOverload<int>(&QComboBox::activated), this,
            [this, &option](int index) { setOption(option.name, index == 0 ? "" : option.choices[index]); });
    return combo;
}

/// Those that few need are folded away, unless the scene sets one.
void MethodEditor::makeOptionRows(const Method& method) {
    if (QWidget* old = std::exchange(options_, new QWidget)) {
        old->hide();
        old->deleteLater();
    }
    holder_->layout()->addWidget(options_);
    QFormLayout* usual = makeForm(options_);
    QFormLayout* expert = nullptr;
    for (const Option& option : method.options) {
        if (!keeps(option.name))
            continue;
        const bool folds = option.expert && !only_ && holder_ == this && !choice_.options.contains(option.name);
        if (folds && expert == nullptr)
            expert = makeForm(new QWidget);
        QFormLayout* form = folds ? expert : usual;
        form->setRowWrapPolicy(QFormLayout::WrapLongRows);
        QWidget* field = makeOptionField(method, option);
        field->setToolTip(qt(option.help));
        if (isSwitch(option))
            form->addRow(field);
        else
            form->addRow(makeSymbol(literal(qt(option.label)) + " " + math(qt(option.symbol))), field);
    }
    if (expert != nullptr)
        usual->addRow(makeFold(tr("More options"), expert->parentWidget(), "more options"));
}

void MethodEditor::showOptions(const Method& method) {
    MethodChoice sound{choice_.name, degree_->currentIndex() < 0 ? 1 : degree_->currentIndex() + 1, {}};
    for (const Option& option : method.options) {
        const QString name = prefix_ + "." + qt(option.name);
        const auto given = choice_.options.find(option.name);
        const QString text = given == choice_.options.end() ? QString() : qt(given->second);
        if (auto* box = options_->findChild<QCheckBox*>(name))
            box->setChecked((text.isEmpty() ? qt(option.choices[0]) : text) == "true");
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

} // namespace ifelab
