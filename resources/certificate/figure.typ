// Plots alone, for export.
#import "plot.typ": draw, fonts

#set page(width: 180mm, height: auto, margin: 5mm)
#set text(font: fonts, ligatures: false)
#for (index, plot) in json("content.json").plots.enumerate() { draw(plot, height: if index == 0 { 80mm } else { 45mm }) }
