from django.conf import settings
from django.urls import include, path

from semcompliance.environment import PACKAGE

urlpatterns = [
    path("", include(f"{app}.urls"))
    for app in settings.PRODUCT_APPS
    if (PACKAGE / app.rpartition(".")[2] / "urls.py").exists()
]

handler500 = "semcompliance.web.errors.server_error"
