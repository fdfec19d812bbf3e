"""
Depths as features
==================

``DepthTransformer`` turns 365 temperatures into one depth for each region. Each station
is scored without itself, so the picture shows what a later step can really learn.
"""

import matplotlib.pyplot as plt

import functional_depth as fd

weather = fd.datasets.load_canadian_weather()
transformer = fd.DepthTransformer("spatial")
features = transformer.fit_transform(weather.data, weather.regions)

order = weather.regions.argsort(kind="stable")
figure, ax = plt.subplots(figsize=(9, 3), layout="constrained")
image = ax.imshow(features[order].T, cmap="cividis", aspect="auto")
ax.set_xticks(range(35), weather.stations[order], rotation=90)
ax.set_yticks(range(4), transformer.get_feature_names_out())
figure.colorbar(image, label="depth")
plt.show()
