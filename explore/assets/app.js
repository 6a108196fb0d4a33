{# One module: the report's replay, and then the app's own files. #}
{% from "replay/shared.html" import scripts %}
{{ scripts() }}
{% for name in "requests what_if widgets steps breaking mending asking keeping results opening start".split() %}
{% include "scripts/" ~ name ~ ".js" %}

{% endfor %}
