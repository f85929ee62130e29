#include "ui/math/math_label.h"
#include "ui/panels/method_editor.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

namespace ifelab {

QWidget* makeMethodSection(Workspace& workspace) {
    auto* section = new QWidget;
    auto* editor = new MethodEditor(workspace, "method");
    editor->editScene();
    auto* card = new MathLabel({}, "card", "method card");
    card->setMargin(6);
    QVBoxLayout* column = makeColumn(section, 0, 2);
    column->addWidget(editor);
    column->addWidget(makeFold(QObject::tr("About this method"), card, "about method"));
    followScene(workspace, card, [card, shown = static_cast<const Method*>(nullptr)](const Scene& scene) mutable {
        if (const Method* method = methodNamed(scene.method.name);
            method != nullptr && std::exchange(shown, method) != method)
            card->setMarkup(cardOf(*method));
    });
    return section;
}

} // namespace ifelab
