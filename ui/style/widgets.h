#pragma once

// Small helpers that make the panels alike.

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QToolButton>

#include <QScrollArea>
#include <functional>
#include <string>

namespace ifelab {

inline QString qt(const std::string& text) {
    return QString::fromStdString(text);
}

/// The text with its first letter in upper case.
QString sentence(const std::string& text);

/// Chooses the style sheet's rule for a widget.
void setRole(QWidget* widget, const char* role);

/// Says in words what a control is, in its tool tip and to a screen reader.
void describe(QWidget* widget, const QString& words);

/// A label of plain text, since titles and messages may hold any characters. It wraps, unless it is a heading.
QLabel* makeLabel(const QString& text = {}, const char* role = "", const QString& name = {});
/// Hides the label while the text is empty.
void showText(QLabel* label, const QString& text);

QToolButton* makeButton(const QString& text, const QString& tip, const QString& name = {});
/// A button that appears and disappears. It takes no focus on a click, since it would pass that on to a field as it
/// hides.
QPushButton* makeTransientButton(const QString& text, const QString& name = {});
QToolButton* makeMenuButton(const QString& text, const QString& tip, QMenu* menu, const QString& name = {});
/// A combo box that may be narrower than its longest item. It ignores the wheel, which scrolls its panel instead.
QComboBox* makeCombo(const QStringList& items, const QString& tip, const QString& name);
void ignoreWheel(QWidget* widget);

/// A button that shows and hides `content` under itself. It starts folded.
QWidget* makeFold(const QString& title, QWidget* content, const QString& name);
/// Scrolls up and down only.
QScrollArea* makeScroller(QWidget* content);

QVBoxLayout* makeColumn(QWidget* parent = nullptr, int margin = 0, int spacing = 4);
/// A row of widgets, in which a null pointer stands for a stretch.
QHBoxLayout* makeRow(std::initializer_list<QWidget*> widgets, QWidget* parent = nullptr);
QFormLayout* makeForm(QWidget* parent = nullptr);
void setRowVisible(QFormLayout* form, QWidget* field, bool visible);

QAction* addCommand(QWidget* owner, const QString& text, const QString& name, const std::function<void()>& run,
                    const QKeySequence& shortcut = {});
QAction* addToggle(QWidget* owner, const QString& text, const QString& name, const std::function<void(bool)>& run,
                   const QKeySequence& shortcut = {});

/// Shows or hides a widget, but never as a window of its own while it has no parent yet.
void showIfPlaced(QWidget* widget, bool shown);

} // namespace ifelab
